// Vectors and row-major matrices over lane memory. The realization index runs fastest: memory is a
// sequence of pairs of lanes, and a one-wide lane shares each pair's place with its whole warp.
#pragma once

#include "kernels/lanes/algebra.hpp"
#include "kernels/lanes/checks.hpp"

namespace movant::kernels {

// The address of `element`, counted in reals from `base`. A lane's pairs are `stride` pairs apart.
template <class Real>
MOVANT_INLINE Real* element_at(Real* base, int element, int stride = Lane<Real>::kTile) {
  if (Lane<Real>::kTile == 1) return base + element;
  return base + (stride <= 1 ? element * stride : (element & ~1) * stride + (element & 1));
}

// T is Real, Complex<Real> or Point<Real>.
template <class T, class Real>
MOVANT_INLINE T& entry_at(Real* base, int i, int stride) {
  assert(i >= 0);
  if constexpr (std::is_same_v<T, Real>) {
    return *element_at(base, i, stride);
  } else {
    return reinterpret_cast<T*>(base)[static_cast<std::ptrdiff_t>(i) * stride];
  }
}

template <class T, class Real>
inline constexpr int kRealsIn = std::is_same_v<T, Real> ? 1 : 2;

template <class T, class Real>
struct Vector {
  Real* data;
  MOVANT_IF_CHECKED(int extent = INT32_MAX;)  // how many reals it may reach

  MOVANT_INLINE T& operator[](int i) const {
    assert((i + 1) * (kRealsIn<T, Real>) <= extent && "out of bounds");
    return entry_at<T>(data, i, Lane<Real>::kTile);
  }
  // The elements from i on. For reals, i must be even.
  template <class As = T>
  MOVANT_INLINE Vector<As, Real> from(int i) const {
    Vector<As, Real> rest{reinterpret_cast<Real*>(&entry_at<T>(data, i, Lane<Real>::kTile))};
    MOVANT_IF_CHECKED(rest.extent = extent - i * kRealsIn<T, Real>;)
    return rest;
  }
  MOVANT_INLINE Vector view() const { return *this; }
};

// A thread's arrays may also be in registers or shared memory. The compiler follows the stride. At
// a stride of 0, every index gives the one element that is the thread's own.
template <class T, Floating Real>
struct Vector<T, Real> {
  Real* data;
  int stride = Lane<Real>::kTile;
  MOVANT_IF_CHECKED(int extent = INT32_MAX;)  // how many reals it may reach

  MOVANT_INLINE T& operator[](int i) const {
    assert((i + 1) * (kRealsIn<T, Real>) <= extent && "out of bounds");
    return entry_at<T>(data, i, stride);
  }
  template <class As = T>
  MOVANT_INLINE Vector<As, Real> from(int i) const {
    Vector<As, Real> rest{reinterpret_cast<Real*>(&entry_at<T>(data, i, stride)), stride};
    MOVANT_IF_CHECKED(rest.extent = extent - i * kRealsIn<T, Real>;)
    return rest;
  }
  MOVANT_INLINE Vector view() const { return *this; }
};

// Where an array is within a block, in reals. As a number, it is its offset.
struct Span {
  int offset;
  int size;

  MOVANT_INLINE constexpr operator int() const { return offset; }
};

template <class T, class Real>
MOVANT_INLINE Vector<T, Real> view_of(Real* block, Span span, int stride = Lane<Real>::kTile) {
  Vector<T, Real> view{element_at(block, span.offset, stride)};
  if constexpr (Floating<Real>) view.stride = stride;
  MOVANT_IF_CHECKED(view.extent = span.size;)
  return view;
}

// Calls body(i) for each i from `first` up to `end`. If `Limit` is not 0 it bounds `end`, and the
// loop is unrolled.
template <int Limit, class Body>
MOVANT_INLINE void unrolled(int first, int end, const Body& body) {
  if constexpr (Limit == 0) {
    for (int i = first; i < end; ++i) body(i);
  } else {
    MOVANT_UNROLL
    for (int i = 0; i < Limit; ++i) {
      if (i >= first && i < end) body(i);
    }
  }
}

// A count that is padded to `First`, or to that and a number of steps. A loop over it is unrolled
// into blocks, so that it can index registers, and skips the blocks that are not there.
template <int First, int Step, int Most>
struct PaddedCount {
  int count;

  static MOVANT_INLINE PaddedCount covering(int wanted) {
    return {wanted <= First ? First : First + (wanted - First + Step - 1) / Step * Step};
  }
  MOVANT_INLINE operator int() const { return count & ~1; }  // the compiler sees that it is even
};

// Calls body(i) for each i below `count`.
template <class Body>
MOVANT_INLINE void repeat(int count, const Body& body) {
  for (int i = 0; i < count; ++i) body(i);
}
template <int First, int Step, int Most, class Body>
MOVANT_INLINE void repeat(PaddedCount<First, Step, Most> padded, const Body& body) {
  MOVANT_THREAD_UNROLL
  for (int i = 0; i < Most; ++i) {
    if (i >= First && (i - First) % Step == 0 && i >= padded.count) break;
    body(i);
  }
}

// Calls body(i) for each i below `count`. A GPU unrolls the loop if `Count` says that it is known,
// so that the arrays which it indexes can be registers.
template <int Count, class Body>
MOVANT_INLINE void thread_unrolled(int count, const Body& body) {
  if constexpr (Count == 0) {
    for (int i = 0; i < count; ++i) body(i);
  } else {
    MOVANT_THREAD_UNROLL
    for (int i = 0; i < Count; ++i) body(i);
  }
}

// Calls store(i, load(i)) for each i below `count`. A thread starts several loads before a store
// waits for the first.
template <class Load, class Store>
MOVANT_INLINE void in_batches(int count, const Load& load, const Store& store) {
  int first = 0;
#if defined(__CUDA_ARCH__)
  constexpr int kTogether = 8;
  MOVANT_THREAD_LOOP
  for (; first + kTogether <= count; first += kTogether) {
    decltype(load(0)) loaded[kTogether];
    unrolled<kTogether>(0, kTogether, [&](int i) { loaded[i] = load(first + i); });
    unrolled<kTogether>(0, kTogether, [&](int i) { store(first + i, loaded[i]); });
  }
#endif
  MOVANT_THREAD_LOOP
  for (int i = first; i < count; ++i) store(i, load(i));
}

// Loops over these must be unrolled, or they stay in memory.
template <class T, class Real, int Count>
struct Registers {
  T values[Count];

  MOVANT_INLINE T& operator[](int i) { return values[i]; }
  MOVANT_INLINE const T& operator[](int i) const { return values[i]; }
  MOVANT_INLINE Vector<T, Real> view() {
    Vector<T, Real> all{reinterpret_cast<Real*>(values)};
    if constexpr (Floating<Real>) all.stride = 1;
    return all;
  }
};

// Short-lived values: in registers if `Count` is known, and in memory if it is 0.
template <class T, class Real, int Count>
using Temporary = std::conditional_t<Count == 0, Vector<T, Real>, Registers<T, Real, Count>>;

template <class Real>
using Reals = Vector<Real, Real>;
template <class Real>
using Complexes = Vector<Complex<Real>, Real>;
template <class Real>
using Points = Vector<Point<Real>, Real>;

template <class T, class Real>
struct Matrix {
  Vector<T, Real> elements;
  int columns;

  MOVANT_INLINE T& operator()(int row, int column) const {
    assert(column >= 0 && column < columns);
    return elements[row * columns + column];
  }
  MOVANT_INLINE Vector<T, Real> row(int i) const { return elements.from(i * columns); }
};

// A thread's columns may also run backwards, or all be the one that is its own.
template <class T, Floating Real>
struct Matrix<T, Real> {
  Vector<T, Real> elements;
  int columns;
  int column_step = 1;

  MOVANT_INLINE T& operator()(int row, int column) const {
    assert(column >= 0 && column < columns);
    if (elements.stride != 1) return elements[row * columns + column];
    return (reinterpret_cast<T*>(elements.data) + column * column_step)[row * columns];
  }
  MOVANT_INLINE Vector<T, Real> row(int i) const {
    Vector<T, Real> rest = elements.from(i * columns);
    rest.stride *= column_step;
    return rest;
  }
};

template <class Real>
using ComplexMatrix = Matrix<Complex<Real>, Real>;
template <class Real>
using RealMatrix = Matrix<Real, Real>;

// The four sums of real products within a sum of complex ones. Kept apart, none waits for another.
template <class Real>
struct ProductSums {
  Complex<Real> by_real = Complex<Real>::zero();
  Complex<Real> by_imaginary = Complex<Real>::zero();

  ProductSums() = default;
  template <class Count>
  MOVANT_INLINE ProductSums(Complexes<Real> a, Complexes<Real> b, Count count) {
    repeat(count, [&](int i) MOVANT_IN_PLACE { add(a[i], b[i]); });
  }

  MOVANT_INLINE void add(const Complex<Real>& a, const Complex<Real>& b) {
    by_real = fma(a.re, b, by_real);
    by_imaginary = fma(a.im, b, by_imaginary);
  }
  MOVANT_INLINE Complex<Real> plain() const {
    return {by_real.re - by_imaginary.im, by_real.im + by_imaginary.re};
  }
  MOVANT_INLINE Complex<Real> conjugated() const {
    return {by_real.re + by_imaginary.im, by_real.im - by_imaginary.re};
  }
};

// Σ conj(a_i) b_i
template <class Real>
MOVANT_INLINE Complex<Real> inner_product(Complexes<Real> a, Complexes<Real> b, int count) {
  return ProductSums<Real>(a, b, count).conjugated();
}

// Σ a_i b_i
template <class Real, class Count>
MOVANT_INLINE Complex<Real> product_sum(Complexes<Real> a, Complexes<Real> b, Count count) {
  return ProductSums<Real>(a, b, count).plain();
}

// Σ |a_i|²
template <class Real, class Count>
MOVANT_INLINE Real squared_norm(Complexes<Real> a, Count count) {
  auto sum = Complex<Real>::zero();
  repeat(count, [&](int i) MOVANT_IN_PLACE {
    sum = {fma(a[i].re, a[i].re, sum.re), fma(a[i].im, a[i].im, sum.im)};
  });
  return sum.re + sum.im;
}

// A[:,i]ᴴ B[:,j]
template <class Real>
MOVANT_INLINE Complex<Real> column_product(ComplexMatrix<Real> a, int i, ComplexMatrix<Real> b,
                                           int j, int rows) {
  auto sum = Complex<Real>::zero();
  for (int n = 0; n < rows; ++n) sum = conj_fma(a(n, i), b(n, j), sum);
  return sum;
}

// ‖A[:,j]‖²
template <class Real>
MOVANT_INLINE Real column_norm(ComplexMatrix<Real> a, int j, int rows) {
  Real sum = Real(0);
  for (int n = 0; n < rows; ++n) sum = sum + norm(a(n, j));
  return sum;
}

template <class Real>
MOVANT_INLINE void scale_elements(Complexes<Real> a, int count, Real factor) {
  in_batches(
      count, [&](int i) { return a[i]; },
      [&](int i, const Complex<Real>& x) { a[i] = factor * x; });
}

template <class Real>
MOVANT_INLINE void scale_column(ComplexMatrix<Real> a, int j, int rows, Real factor) {
  for (int n = 0; n < rows; ++n) a(n, j) = factor * a(n, j);
}

}  // namespace movant::kernels
