#include "tests/ptx/rejoining.hpp"

namespace ptx {
namespace {

using Graph = std::vector<std::vector<int>>;

// Depth first, so that `root` comes last.
std::vector<int> postorder(const Graph& graph, int root) {
  std::vector<int> order;
  std::vector<bool> seen(graph.size());
  std::vector<std::pair<int, std::size_t>> path{{root, 0}};  // a node, and its next edge
  while (!path.empty()) {
    auto& [node, edge] = path.back();
    seen[node] = true;
    if (edge == graph[node].size()) {
      order.push_back(node);
      path.pop_back();
    } else if (const int next = graph[node][edge++]; !seen[next]) {
      path.emplace_back(next, 0);
    }
  }
  return order;
}

}  // namespace

// The iteration of Cooper, Harvey and Kennedy for dominators, on the reversed flow graph.
void find_rejoining_points(std::vector<Instruction>& code) {
  const int end = static_cast<int>(code.size());
  Graph successors(end + 1);
  Graph predecessors(end + 1);
  for (int i = 0; i < end; ++i) {
    const bool branches = code[i].kind == Kind::kBranch;
    if (branches) successors[i].push_back(code[i].target);
    if (!branches || code[i].guard >= 0) successors[i].push_back(i + 1);
    for (const int next : successors[i]) predecessors[next].push_back(i);
  }
  const std::vector<int> order = postorder(predecessors, end);
  std::vector<int> rank(end + 1);
  for (int i = 0; i < std::ssize(order); ++i) rank[order[i]] = i;

  std::vector<int> rejoin(end + 1, -1);
  rejoin[end] = end;
  const auto first_common = [&](int a, int b) {
    while (a != b) {
      int& earlier = rank[a] < rank[b] ? a : b;
      earlier = rejoin[earlier];
    }
    return a;
  };
  for (bool changed = true; changed;) {
    changed = false;
    for (auto node = order.rbegin() + 1; node != order.rend(); ++node) {
      int common = -1;
      for (const int next : successors[*node]) {
        if (rejoin[next] >= 0) common = common < 0 ? next : first_common(common, next);
      }
      changed = changed || rejoin[*node] != common;
      rejoin[*node] = common;
    }
  }
  for (int i = 0; i < end; ++i) code[i].rejoin = rejoin[i];
}

}  // namespace ptx
