// Tables of arcs in Parquet, Arrow, NumPy or JSON lines. Threads decode pieces side by side while their ids are
// integers.
#include <cmath>
#include <numeric>

#include "host/base/tokens.hpp"
#include "host/io/bytes/pipeline.hpp"
#include "host/io/columnar/numpy_array.hpp"
#include "host/io/formats/arc_rows.hpp"
#include "host/io/formats/dense_matrix.hpp"
#include "host/io/formats/readers.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {
namespace {

constexpr std::size_t stretch_rows = 1U << 14U;
/// The rest of a longer piece waits for its turn.
constexpr std::size_t most_rows_ahead = 1U << 21U;

class PieceReader {
 public:
  PieceReader(const ColumnarFile& file, const Reading& reading, Draft& draft)
      : file_(file),
        reading_(reading),
        draft_(draft),
        arcs_(file, draft, reading.spaces),
        columns_{reading.source, reading.target} {
    const auto place_of = [&](std::size_t column) {
      if (std::ranges::find(columns_, column) == columns_.end()) columns_.push_back(column);
      return static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
    };
    if (reading.weight && draft.arcs.weighted()) weight_ = place_of(*reading.weight);
    if (reading.direction) place_of(reading.direction->column);
    if (reading.costs) {
      place_of(reading.costs->first);
      place_of(reading.costs->second);
    }
  }

  void read() {
    std::vector<Own<Piece>> own(thread_count());
    std::size_t next = 0;
    const std::size_t pieces = file_.table().pieces;
    Stages stages;
    stages.fetch = [&](std::size_t thread) { return (own[thread].number = next++) < pieces; };
    stages.work = [&](std::size_t thread) {
      own[thread].cursor = file_.open(own[thread].number, columns_, stretch_rows);
      decode(own[thread]);
    };
    stages.commit = [&](std::size_t thread) {
      for (Piece& piece = own[thread]; take(piece);) decode(piece);
      own[thread].cursor = nullptr;
    };
    stages.finish = [&](std::size_t thread) {
      if (thread == 0)
        draft_.context.progress({"reading", 0, {}, to_double(own[0].number) / to_double(pieces), {}});
    };
    run_pipeline(stages);
  }

 private:
  struct Piece {
    std::size_t number = 0;
    Columnar::Cursor cursor;
    Buffer<std::uint64_t> ends;  ///< Has `rows` pairs. Only those take memory.
    std::vector<double> weights;
    std::size_t rows = 0;
    std::uint64_t largest = 0;
    std::vector<Cells> cells;
    bool pending = false;  ///< Whether `cells` follow those rows.
  };

  void decode(Piece& piece) const {
    piece.cells.resize(columns_.size());
    if (piece.ends.empty()) piece.ends = Buffer<std::uint64_t>(2 * most_rows_ahead);
    piece.rows = 0;
    piece.weights.clear();
    while ((piece.pending = piece.cursor(piece.cells)) && append_plain(piece)) continue;
  }

  /// False unless all ids are natural numbers, all weights usable, and there is room.
  bool append_plain(Piece& piece) const {
    const Cells& sources = piece.cells[0];
    const Cells& targets = piece.cells[1];
    const auto whole = [](const Cells& cells) {
      return cells.kind <= Cells::Kind::naturals && cells.missing.empty();
    };
    if (!reading_.is_simple() || !whole(sources) || !whole(targets) ||
        piece.rows + sources.size > most_rows_ahead)
      return false;
    std::uint64_t* ends = piece.ends.data() + 2 * piece.rows;
    std::uint64_t largest = 0;
    for (std::size_t i = 0; i < sources.size; ++i) {
      ends[2 * i] = static_cast<std::uint64_t>(sources.integers[i]);
      ends[2 * i + 1] = static_cast<std::uint64_t>(targets.integers[i]);
      largest = std::max(largest, std::max(ends[2 * i], ends[2 * i + 1]));
    }
    if (largest > INT64_MAX) return false;
    if (weight_) {
      const Cells& cells = piece.cells[*weight_];
      if (cells.kind > Cells::Kind::reals || !cells.missing.empty()) return false;
      for (std::size_t i = 0; i < cells.size; ++i) {
        const double weight =
            cells.kind == Cells::Kind::reals ? cells.reals[i] : static_cast<double>(cells.integers[i]);
        if (!std::isfinite(weight) || std::signbit(weight)) return false;
        piece.weights.push_back(weight);
      }
    }
    piece.largest = std::max(piece.largest, largest);
    piece.rows += sources.size;
    return true;
  }

  /// Returns whether the piece may have more.
  bool take(Piece& piece) {
    const std::size_t weights = draft_.arcs.weighted() ? piece.rows : 0;
    if (piece.rows > 0)
      draft_.ids.add_arcs({piece.ends.data(), 2 * piece.rows}, {piece.weights.data(), weights}, piece.largest);
    rows_ += piece.rows;
    if (!piece.pending) return false;
    const std::vector<Cells>& cells = piece.cells;
    ids_.resize(2 * cells[0].size);
    IdType& type = draft_.provenance.ids;
    if (cells[0].form == cells[1].form && type != IdType::text)
      type = cells[0].form == Cells::Form::uuid    ? IdType::uuid
             : cells[0].form == Cells::Form::plain ? type
                                                   : IdType::text;
    std::string text;
    for (std::size_t i = 0; i < cells[0].size; ++i) {
      ++rows_;
      for (std::size_t end = 0; end < 2; ++end)
        arcs_.doubt(ids_[2 * i + end] = id_text(cells[end], i, file_, rows_), rows_);
      arcs_.add_row(
          ids_[2 * i], ids_[2 * i + 1], reading_,
          [&](std::size_t column) -> std::string_view {
            return text = number_text(
                       cells[static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin())],
                       i, file_);
          },
          rows_);
    }
    arcs_.flush();
    return true;
  }

  const ColumnarFile& file_;
  const Reading& reading_;
  Draft& draft_;
  ArcRows arcs_;
  std::vector<std::size_t> columns_;
  std::optional<std::size_t> weight_;  ///< In `columns_`.
  std::uint64_t rows_ = 0;
  std::vector<std::string> ids_;
};

void read_columnar_matrix(const ColumnarFile& file, Draft& draft) {
  const Sample sample = file.sample();
  const Evidence table(file, sample.rows, file.table().names, sample.whole);
  std::vector<std::size_t> columns(file.table().width);
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<std::string> labels = table.header;
  const std::size_t left =
      !labels.empty() && (table[0].words || table[0].topic == Topic::index || heads_numbers(labels)) ? 1 : 0;
  if (left > 0) labels.erase(labels.begin());
  const std::size_t width = columns.size() - left;
  DenseMatrix matrix(file, std::move(labels), width, draft);
  file.each_stretch(columns, stretch_rows * 64 / (width + 64),
                    [&](std::span<const Cells> cells, std::uint64_t row) {
                      for (std::size_t i = 0; i < cells[0].size; ++i, ++row) {
                        const std::string label = left > 0 ? id_text(cells[0], i, file, row) : "";
                        matrix.start_row(left > 0 ? std::optional<std::string_view>(label) : std::nullopt, row);
                        for (std::size_t column = 0; column < width; ++column)
                          matrix.take(column, number_text(cells[left + column], i, file));
                      }
                      draft.context.progress({"reading", 0, {}, {}, {}});
                      return true;
                    });
  matrix.finish();
}

}  // namespace

void read_columnar(ColumnarFile file, std::optional<Format> wanted, Parts& parts, Draft& draft) {
  const LoadOptions& options = draft.options;
  if (options.delimiter || options.header)
    throw UsageError(
        fmt::format("`delimiter` and `header` are for text, and {} is none; leave them out"_msg, file.name()));
  const bool first = parts.empty();
  const std::vector<FolderKey> keys = further_columns(file.name(), file.table().names);
  file.add_constants(keys);
  const Sample sample = file.sample();
  if (sample.rows.empty()) return;
  if (file.table().width < 2) file.fail_at(0, "it has only one column, and arcs need two");
  Evidence table(file, sample.rows, file.table().names, sample.whole);
  table.constants = keys.size();
  ReadingRequest request = reading_request(draft);
  request.header_told = true;
  if (wanted == Format::edge_index && request.columns.empty()) request.columns = {"1", "2"};
  Reading reading = wanted == Format::matrix ? Reading() : read_as_arcs(table, request);
  reading.matrix = reading.matrix || wanted == Format::matrix;
  if (reading.matrix && !first) file.fail_at(0, "a matrix cannot come in parts");
  parts.admit(table, reading);
  if (reading.matrix) return read_columnar_matrix(file, draft);

  const bool passed_over =
      !reading.named && request.columns.empty() && !table.header.empty() && table.width > 2;
  if (first) draft.provenance.reading = "with " + reading.summary;
  if (first && (reading.notable || passed_over))
    draft.remark(file.located(0, "read " + draft.provenance.reading));
  adopt_reading(reading, file, table.header, true, draft);
  PieceReader(file, reading, draft).read();
}

void read_numpy(ByteSource& source, std::optional<Format> wanted, Parts& parts, Draft& draft) {
  const Origin origin(source.name(), "row");
  auto array = std::make_unique<NumpyArray>(source, draft.context);
  const bool open =
      wanted != Format::matrix && !(wanted && is_edge_list(*wanted)) && draft.options.columns.empty();
  const bool two_rows = array->names.empty() && array->rows == 2;
  if (wanted == Format::edge_index || (open && two_rows && array->width > 3)) {
    if (!array->names.empty() || array->rows < 2 || array->rows > 3)
      origin.fail_at(0, "expected a row of sources and a row of targets");
    if (wanted != Format::edge_index)
      draft.remark(origin.located(0, "read as a row of sources and a row of targets"));
    array->transpose();
    wanted = Format::edge_index;
  } else if (open && two_rows) {
    draft.remark(origin.located(
        0, "each of the two rows is read as an arc; for sources over targets, add `format` edgeindex"_msg));
  }
  read_columnar(ColumnarFile(origin, std::move(array)), wanted, parts, draft);
}

}  // namespace hyperball
