// The .npz of scipy.sparse.save_npz: a zip archive with an array for each part of a CSR, CSC or COO matrix. An
// entry that is not 0 is an arc from its row to its column.
#include <algorithm>
#include <cmath>

#include "host/io/bytes/archives.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/columnar/numpy_array.hpp"
#include "host/io/formats/readers.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {
namespace {

/// One column of one of the arrays, read in order.
class SparsePart {
 public:
  SparsePart(const std::string& path, std::string_view name, const Context& context)
      : origin_(printable(path)),
        name_(name),
        array_(*open_bytes(fmt::format("{}/{}.npy", path, name)), context) {}

  [[nodiscard]] std::uint64_t size() const { return array_.rows * array_.width; }

  /// In NumPy's order: row after row.
  std::string text(std::uint64_t place) { return cell_text(cells_, locate(place)); }
  double number(std::uint64_t place) {
    const std::size_t i = locate(place);
    if (cells_.kind == Cells::Kind::texts) {
      if (cells_.text(i) != "True" && cells_.text(i) != "False") damaged();
      return cells_.text(i) == "True" ? 1 : 0;
    }
    if (cells_.kind == Cells::Kind::naturals)
      return static_cast<double>(static_cast<std::uint64_t>(cells_.integers[i]));
    return cells_.kind == Cells::Kind::reals ? cells_.reals[i] : static_cast<double>(cells_.integers[i]);
  }
  std::uint64_t below(std::uint64_t bound, std::uint64_t place) {
    const std::size_t i = locate(place);
    if (cells_.kind > Cells::Kind::naturals || static_cast<std::uint64_t>(cells_.integers[i]) >= bound)
      damaged();
    return static_cast<std::uint64_t>(cells_.integers[i]);
  }

  [[noreturn]] void damaged() const {
    origin_.fail_at(
        0,
        fmt::format("its array '{}' does not fit the matrix; save it again with scipy.sparse.save_npz", name_));
  }

 private:
  std::size_t locate(std::uint64_t place) {
    if (place >= size() || array_.width != 1) damaged();
    if (place - first_ >= cells_.size)
      array_.fetch(0, first_ = place, std::min<std::uint64_t>(4096, size() - place), cells_);
    return place - first_;
  }

  Origin origin_;
  std::string_view name_;
  NumpyArray array_;
  Cells cells_;
  std::uint64_t first_ = 0;
};

}  // namespace

bool is_scipy_sparse(const std::string& path, std::span<const std::string> members) {
  const auto has = [&](std::string_view name) {
    return std::ranges::find(members, fmt::format("{}/{}.npy", path, name)) != members.end();
  };
  return has("format") && has("shape") && has("data");
}

void read_scipy_sparse(const std::string& path, Draft& draft) {
  const Origin origin(printable(path), "entry");
  const auto part = [&](std::string_view name) {
    return std::make_unique<SparsePart>(path, name, draft.context);
  };
  const std::string form = part("format")->text(0);
  if (form != "csr" && form != "csc" && form != "coo")
    origin.fail_at(0, fmt::format("the sparse form {} is not read; save matrix.tocsr()", in_quotes(form)));
  const auto shape = part("shape");
  if (shape->size() != 2) origin.fail_at(0, "the array does not have two dimensions");
  const Node rows = checked_node_count(shape->below(UINT64_MAX, 0));
  const Node columns = checked_node_count(shape->below(UINT64_MAX, 1));
  const Node first_column = rows == columns ? 0 : rows;
  checked_node_count(std::uint64_t{first_column} + columns);

  const auto values = part("data");
  bool valued = false;
  const auto add = [&](std::uint64_t row, std::uint64_t column, std::uint64_t entry) {
    const double value = values->number(entry);
    if (entry % (1U << 20U) == 0)
      draft.context.progress({"reading", 0, {}, to_double(entry) / to_double(values->size()), {}});
    if (value == 0) return;
    valued = valued || value != 1;
    const bool usable = value > 0 && std::isfinite(value);
    const double weight =
        usable || !draft.arcs.weighted() ? value : draft.weight(fmt::format("{}", value), origin, entry + 1);
    draft.arcs.add(static_cast<Node>(row), static_cast<Node>(first_column + column), weight);
  };
  const auto outer = part(form == "coo" ? "row" : "indptr");
  const auto inner = part(form == "coo" ? "col" : "indices");
  if (inner->size() != values->size()) inner->damaged();
  if (form == "coo") {
    if (outer->size() != values->size()) outer->damaged();
    for (std::uint64_t entry = 0; entry < values->size(); ++entry)
      add(outer->below(rows, entry), inner->below(columns, entry), entry);
  } else {
    const bool by_row = form == "csr";
    if (outer->size() != std::uint64_t{by_row ? rows : columns} + 1) outer->damaged();
    std::uint64_t entry = outer->below(1, 0);
    for (std::uint64_t line = 0; line + 1 < outer->size(); ++line) {
      const std::uint64_t end = outer->below(values->size() + 1, line + 1);
      if (end < entry) outer->damaged();
      for (; entry < end; ++entry)
        by_row ? add(line, inner->below(columns, entry), entry) : add(inner->below(rows, entry), line, entry);
    }
  }
  if (valued || draft.options.weighted) draft.found_weights("values");
  draft.number_matrix(rows, columns, 0, origin.name());
}

}  // namespace hyperball
