// An adjacency matrix with all of its cells, in text or in a columnar file. A cell that is not 0 is an arc from
// its row to its column.
#pragma once

#include <string>
#include <vector>

#include "host/io/draft/draft.hpp"

namespace hyperball {

class DenseMatrix {
 public:
  /// `column_labels` is empty, or has one for each column.
  DenseMatrix(const Origin& origin, std::vector<std::string> column_labels, std::size_t columns, Draft& draft);

  /// Either all rows have a label, or none.
  void start_row(std::optional<std::string_view> label, std::uint64_t line);
  /// An empty or missing cell is no arc.
  void take(std::size_t column, std::string_view cell);
  void finish();

 private:
  std::vector<Node> nodes_for(std::vector<std::string> labels, std::size_t count, std::string_view side);

  const Origin& origin_;
  Draft& draft_;
  std::vector<std::string> column_labels_;
  std::vector<std::string> row_labels_;
  std::size_t columns_;
  Node rows_ = 0;
  std::uint64_t line_ = 0;
  bool valued_ = false;  ///< Whether some cell is neither 0 nor 1.
};

}  // namespace hyperball
