// Text in MATLAB files, as movant and other programs write it.
#if defined(MOVANT_WITH_MATIO)
#include "host/io/mat/mat_reader.hpp"
#include "host/io/mat/mat_writer.hpp"
#include "tests/support/scratch.hpp"
#include "tests/support/studies.hpp"

namespace movant::test {
namespace {

// A big-endian v5 file, by the format's description.
class MatText : public testing::Test {
 protected:
  enum Type : unsigned {
    kInt8 = 1,
    kUint16 = 4,
    kInt32,
    kUint32,
    kMatrix = 14,
    kUtf8 = 16,
    kUtf16
  };
  enum Class : unsigned { kCell = 1, kChar = 4, kOpaque = 17 };

  static std::string numbers(int width, const std::vector<std::size_t>& values) {
    std::string bytes;
    for (const std::size_t value : values) {
      for (int byte = width; byte-- > 0;) bytes += static_cast<char>(value >> (8U * byte));
    }
    return bytes;
  }
  static std::string element(Type type, const std::string& data) {
    return numbers(4, {type, data.size()}) + data + std::string(-data.size() % 8, '\0');
  }
  static std::string array(Class kind, std::size_t rows, std::size_t columns,
                           const std::string& contents) {
    return element(kMatrix, element(kUint32, numbers(4, {kind, 0})) +
                                element(kInt32, numbers(4, {rows, columns})) + element(kInt8, "x") +
                                contents);
  }
  std::vector<std::string> texts_in(const std::string& variable) {
    const std::string header = std::string(124, ' ') + numbers(2, {0x100}) + "MI";
    return MatReader::open(scratch_.write("x.mat", header + variable))->texts("x");
  }

  Scratch scratch_;
};

TEST_F(MatText, WhatIsWrittenIsReadBack) {
  for (const bool v73 : {false, true}) {
    for (const std::string text : {"plain ", "λ/2, café", "𝜆/2"}) {
      const std::vector<std::string> lines{text, "", "fpas"};
      MatWriter::write_file(scratch_ / "x.mat", v73, [&](MatWriter& file) {
        file.write("row", text);
        file.write("cells", lines);
        file.write("latin", std::string("caf\xE9"));
        file.write("number", 1.0);
      });
      const auto input = MatReader::open(scratch_ / "x.mat");
      EXPECT_EQ(input->text("row"), text) << v73;
      EXPECT_EQ(input->texts("cells"), lines) << v73;
      EXPECT_EQ(input->text("latin"), "café");
      EXPECT_TRUE(input->is_text("cells") && !input->is_text("number"));
      EXPECT_THAT(refusal_of([&] { input->texts("number"); }),
                  testing::HasSubstr("number: it must be text"));
    }
  }
}

TEST_F(MatText, EachProgramsEncodingIsRead) {
  using testing::ElementsAre;
  // MATLAB's two, of which the second has a surrogate pair
  EXPECT_THAT(texts_in(array(kChar, 2, 2, element(kUint16, numbers(2, {0x3BB, 'a', '2', ' '})))),
              ElementsAre("λ2", "a"));
  EXPECT_THAT(texts_in(array(kCell, 1, 2,
                             array(kChar, 1, 2, element(kUtf16, numbers(2, {0xD835, 0xDF06}))) +
                                 element(kMatrix, ""))),
              ElementsAre("𝜆", ""));
  // SciPy's, and Octave's
  EXPECT_THAT(texts_in(array(kChar, 2, 2, element(kUtf8, "λa2b"))), ElementsAre("λ2", "ab"));
  EXPECT_THAT(texts_in(array(kChar, 2, 2, element(kUtf8, "\xCEx\xBBy"))), ElementsAre("λ", "xy"));
}

TEST_F(MatText, AStringObjectIsNamedAndDamageIsRefused) {
  const std::string object =
      element(kMatrix, element(kUint32, numbers(4, {kOpaque, 0})) + element(kInt8, "x") +
                           element(kInt8, "MCOS") + element(kInt8, "string"));
  for (const std::string& variable : {object, array(kCell, 1, 1, object)})
    EXPECT_THAT(refusal_of([&] { texts_in(variable); }), testing::HasSubstr("cellstr"));
  EXPECT_THAT(refusal_of([&] { texts_in(array(kCell, 1U << 30U, 9, element(kMatrix, ""))); }),
              testing::HasSubstr("damaged"));

  MatWriter::write_file(scratch_ / "x.mat", true, [](MatWriter& file) { file.write("x", 1.0); });
  std::string bytes = contents_of(scratch_ / "x.mat");
  replace_all(bytes, "double", "string");
  EXPECT_THAT(refusal_of([&] { MatReader::open(scratch_.write("y.mat", bytes))->texts("x"); }),
              testing::HasSubstr("cellstr"));
}

}  // namespace
}  // namespace movant::test
#endif
