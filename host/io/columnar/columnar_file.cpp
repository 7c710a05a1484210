#include "host/io/columnar/columnar_file.hpp"

#include <dlfcn.h>

#include <cmath>
#include <numeric>

#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/columnar/json_lines.hpp"
#include "host/io/columnar/numpy_array.hpp"

namespace hyperball {
namespace {

/// Turns a failure of Arrow's library into one of ours.
template <class Step>
auto through_arrow(const Origin& origin, Step step) {
  try {
    return step();
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& problem) {
    origin.fail_at(0, fmt::format("Arrow cannot read it ({}); if it is cut short or damaged, fetch it again",
                                  printable(std::string_view(problem.what()).substr(0, 300))));
  }
}

/// From the loader's message, which names the library that it misses, as in libarrow.so.2700.
std::string why_no_arrow(std::string_view cause) {
  const std::size_t number = std::min(cause.find(".so."), cause.size() - 4) + 4;
  const std::optional<std::uint64_t> version = to_count(cause.substr(number, 4));
  const std::string lack =
      version ? fmt::format("this build needs that of pyarrow {}, and finds none or another version",
                            *version / 100)
              : "this build has no module for it";
  return fmt::format(
      "Parquet and Feather need Apache Arrow's library; {} ({}); with pip, install 'hyperball[parquet]', and "
      "otherwise run make again where pip can fetch pyarrow, or use CSV",
      lack, printable(cause));
}

class WithConstants final : public Columnar {
 public:
  WithConstants(std::unique_ptr<Columnar> inner, std::vector<FolderKey> keys)
      : inner_(std::move(inner)), keys_(std::move(keys)) {
    names = inner_->names;
    for (const FolderKey& key : keys_) names.push_back(key.name);
    width = names.size();
    pieces = inner_->pieces;
  }

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    std::vector<std::size_t> stored = columns;
    std::erase_if(stored, [&](std::size_t column) { return column >= inner_->width; });
    // Some stored column must tell how many rows there are.
    if (stored.empty()) stored.push_back(0);
    return [this, columns, next = inner_->open(piece, stored, rows),
            own = std::vector<Cells>(stored.size())](std::span<Cells> cells) mutable {
      if (!next(own)) return false;
      const std::size_t size = own[0].size;
      for (std::size_t i = 0, taken = 0; i < cells.size(); ++i) {
        if (columns[i] < inner_->width) {
          std::swap(cells[i], own[taken++]);
          continue;
        }
        cells[i].reset(Cells::Kind::texts, size);
        for (std::size_t row = 0; row < size; ++row) cells[i].add_text(keys_[columns[i] - inner_->width].value);
      }
      return true;
    };
  }

 private:
  std::unique_ptr<Columnar> inner_;
  std::vector<FolderKey> keys_;
};

}  // namespace

std::optional<ColumnarKind> columnar_kind(ByteSource& source) {
  using namespace std::string_view_literals;
  const std::string_view start = source.peek(8);
  if (start.starts_with("PAR1\x15")) return ColumnarKind::parquet;
  if (start.starts_with("ARROW1\0"sv) || (start.starts_with("\xff\xff\xff\xff") && start.ends_with('\0')))
    return ColumnarKind::arrow;
  if (start.starts_with(numpy_magic)) return ColumnarKind::numpy;
  return start.find_first_of("{[") != std::string_view::npos && looks_like_json_lines(source)
             ? std::optional(ColumnarKind::json_lines)
             : std::nullopt;
}

const ArrowModule& arrow_module() {
  static const ArrowModule* const module = [] {
    void* library = dlopen("libhyperball-arrow.so", RTLD_NOW | RTLD_LOCAL);
    void* entry = library != nullptr ? dlsym(library, ArrowModule::entry) : nullptr;
    if (entry != nullptr) return reinterpret_cast<const ArrowModule* (*)()>(entry)();
    throw Error(why_no_arrow(dlerror()));
  }();
  return *module;
}

ColumnarFile::ColumnarFile(const Origin& origin, std::unique_ptr<Columnar> table)
    : Origin(origin), table_(std::move(table)) {}

ColumnarFile::ColumnarFile(const std::string& path, std::unique_ptr<ByteSource> source, ColumnarKind kind,
                           const Context& context)
    : Origin(source->name(), "row") {
  if (kind == ColumnarKind::numpy) {
    table_ = std::make_unique<NumpyArray>(*source, context);
  } else if (kind == ColumnarKind::json_lines) {
    table_ = json_lines(std::move(source));
  } else {
    const ArrowModule& module = arrow_module();
    std::string_view bytes;
    if (path != "-" && is_regular_file(path) && open_file(path)->peek(8) == source->peek(8)) {
      const MappedFile file(path);
      bytes = {reinterpret_cast<const char*>(file.bytes.get()), file.size};
      keeper_ = file.bytes;
    } else {
      const auto all = std::make_shared<std::string>(read_all(*source, context));
      bytes = *all;
      keeper_ = all;
    }
    const ArrowForm form = kind == ColumnarKind::parquet ? ArrowForm::parquet
                           : bytes[0] == 'A'             ? ArrowForm::file
                                                         : ArrowForm::stream;
    table_ = through_arrow(*this, [&] { return module.read(bytes, form, memory_budget(context)); });
    if (!table_->doubt.empty()) context.notice(located(0, table_->doubt));
  }
}

void ColumnarFile::add_constants(const std::vector<FolderKey>& keys) {
  if (!keys.empty()) table_ = std::make_unique<WithConstants>(std::move(table_), keys);
}

Columnar::Cursor ColumnarFile::open(std::size_t piece, std::vector<std::size_t> columns,
                                    std::size_t rows) const {
  for (const std::size_t column : columns) {
    if (column >= table_->width)
      fail_at(0,
              fmt::format("it has {}, so there is no column {}", counted(table_->width, "column"), column + 1));
  }
  Columnar::Cursor cursor = through_arrow(*this, [&] { return table_->open(piece, std::move(columns), rows); });
  return [this, next = std::move(cursor)](std::span<Cells> cells) {
    return through_arrow(*this, [&] { return next(cells); });
  };
}

void ColumnarFile::each_stretch(const std::vector<std::size_t>& columns, std::size_t rows,
                                const std::function<bool(std::span<const Cells>, std::uint64_t)>& take) const {
  std::vector<Cells> cells(columns.size());
  std::uint64_t first = 1;
  for (std::size_t piece = 0; piece < table_->pieces && !columns.empty(); ++piece) {
    for (const Columnar::Cursor next = open(piece, columns, rows); next(cells); first += cells[0].size) {
      if (!take(cells, first)) return;
    }
  }
}

Sample ColumnarFile::sample() const {
  if (table_->width > limits::columns) fail_at(0, "it has more columns than the limit of 65,536");
  const std::size_t enough =
      std::clamp<std::size_t>(limits::columns / (table_->width + 1), 8, Sample::enough_rows);
  std::vector<std::size_t> columns(table_->width);
  std::iota(columns.begin(), columns.end(), 0);
  Sample sample{0, {}, {}, true};
  each_stretch(columns, enough + 1, [&](std::span<const Cells> cells, std::uint64_t first) {
    for (std::size_t i = 0; i < cells[0].size && sample.whole; ++i) {
      sample.whole = sample.rows.size() < enough;
      if (!sample.whole) break;
      Row& row = sample.rows.emplace_back();
      row.line = first + i;
      for (const Cells& column : cells) {
        // Hexadecimal digits must not pass for a number.
        const bool digits =
            column.form == Cells::Form::bytes && !column.is_missing(i) && to_number(column.text(i));
        row.fields.push_back((digits ? "0x" : "") + cell_text(column, i));
      }
    }
    return sample.whole;
  });
  return sample;
}

std::string cell_text(const Cells& cells, std::size_t i) {
  std::string text;
  if (cells.is_missing(i)) return text;
  switch (cells.kind) {
    case Cells::Kind::integers:
      return std::to_string(cells.integers[i]);
    case Cells::Kind::naturals:
      return std::to_string(static_cast<std::uint64_t>(cells.integers[i]));
    case Cells::Kind::reals:
      if (!std::isnan(cells.reals[i])) append_number(text, cells.reals[i]);
      return text;
    case Cells::Kind::texts:
      return std::string(cells.text(i));
    case Cells::Kind::nested:
      break;
  }
  return "[...]";
}

std::string number_text(const Cells& cells, std::size_t i, const Origin& origin) {
  if (cells.kind == Cells::Kind::nested || cells.form >= Cells::Form::uuid)
    origin.fail_at(0, fmt::format("a column of the type {} is not read as numbers; cast it, or choose another",
                                  printable(cells.type)));
  return cell_text(cells, i);
}

std::string id_text(const Cells& cells, std::size_t i, const Origin& origin, std::uint64_t row) {
  if (cells.kind == Cells::Kind::nested)
    origin.fail_at(
        0,
        fmt::format(
            "a column of the type {} is not read as ids; cast it, give each arc of lists a row as explode does, or check `columns`"_msg,
            printable(cells.type)));
  std::string text = cell_text(cells, i);
  if (text.empty()) origin.fail_at(row, "an id is missing; drop such rows");
  if (cells.kind == Cells::Kind::reals && !(is_integer(text) && std::abs(cells.reals[i]) < 0x1p53)) {
    origin.fail_at(
        row, fmt::format("the id {} is no whole number that floating point holds exactly; save ids as integers "
                         "or text, or check `columns`"_msg,
                         text));
  }
  return text;
}

}  // namespace hyperball
