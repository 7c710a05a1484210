// Parquet and Arrow's own files, through Apache Arrow's library: its arrays become `Cells`, and back.
#include <arrow/array.h>
#include <arrow/array/builder_binary.h>
#include <arrow/extension_type.h>
#include <arrow/io/memory.h>
#include <arrow/ipc/reader.h>
#include <arrow/ipc/writer.h>
#include <arrow/record_batch.h>
#include <arrow/scalar.h>
#include <arrow/util/key_value_metadata.h>
#include <parquet/arrow/reader.h>
#include <parquet/arrow/schema.h>
#include <parquet/arrow/writer.h>

#include <algorithm>
#include <stdexcept>

#include "host/arrow/pandas_index.hpp"

namespace hyperball {
namespace {

using Kind = Cells::Kind;
using Batch = std::shared_ptr<arrow::RecordBatch>;

void check(const arrow::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.message());
}

template <class Value>
Value value_of(arrow::Result<Value> result) {
  check(result.status());
  return std::move(result).ValueUnsafe();
}

template <class Value, class Wide>
void take_numbers(const arrow::Array& array, Kind kind, Cells& cells, std::vector<Wide>& values) {
  cells.reset(kind, static_cast<std::size_t>(array.length()));
  const auto* first = array.data()->GetValues<Value>(1);
  values.assign(first, first + array.length());
}

/// Dates, decimals and the like become text as Arrow prints them.
void add_text(const arrow::Array& array, std::int64_t i, Cells& cells) {
  const arrow::Type::type type = array.type_id();
  if (array.IsNull(i)) {
    cells.add_text({});
  } else if (arrow::is_binary_like(type)) {
    cells.add_text(static_cast<const arrow::BinaryArray&>(array).GetView(i));
  } else if (arrow::is_large_binary_like(type)) {
    cells.add_text(static_cast<const arrow::LargeBinaryArray&>(array).GetView(i));
  } else if (arrow::is_binary_view_like(type)) {
    cells.add_text(static_cast<const arrow::BinaryViewArray&>(array).GetView(i));
  } else if (type == arrow::Type::DICTIONARY) {
    const auto& coded = static_cast<const arrow::DictionaryArray&>(array);
    add_text(*coded.dictionary(), coded.GetValueIndex(i), cells);
  } else if (type == arrow::Type::DURATION) {
    // With its unit, so that the ticks cannot pass for a length in seconds.
    constexpr const char* units[] = {" s", " ms", " us", " ns"};
    cells.add_text(std::to_string(static_cast<const arrow::DurationArray&>(array).Value(i)) +
                   units[static_cast<const arrow::DurationType&>(*array.type()).unit()]);
  } else if (type == arrow::Type::FIXED_SIZE_BINARY) {
    // Such as a UUID.
    std::string digits;
    for (const unsigned char byte : static_cast<const arrow::FixedSizeBinaryArray&>(array).GetView(i)) {
      for (const unsigned half : {byte / 16U, byte % 16U}) digits += "0123456789abcdef"[half];
    }
    cells.add_text(digits);
  } else {
    cells.add_text(value_of(array.GetScalar(i))->ToString());
  }
}

void take(const arrow::Array& array, Cells& cells) {
  const auto size = static_cast<std::size_t>(array.length());
  switch (array.type_id()) {
    case arrow::Type::EXTENSION:
      return take(*static_cast<const arrow::ExtensionArray&>(array).storage(), cells);
    case arrow::Type::INT8:
      take_numbers<std::int8_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT16:
      take_numbers<std::int16_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT32:
      take_numbers<std::int32_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::INT64:
      take_numbers<std::int64_t>(array, Kind::integers, cells, cells.integers);
      break;
    case arrow::Type::UINT8:
      take_numbers<std::uint8_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT16:
      take_numbers<std::uint16_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT32:
      take_numbers<std::uint32_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::UINT64:
      take_numbers<std::int64_t>(array, Kind::naturals, cells, cells.integers);
      break;
    case arrow::Type::FLOAT:
      take_numbers<float>(array, Kind::reals, cells, cells.reals);
      break;
    case arrow::Type::DOUBLE:
      take_numbers<double>(array, Kind::reals, cells, cells.reals);
      break;
    default:
      if (arrow::is_nested(array.type_id())) return cells.reset(Kind::nested, size);
      cells.reset(Kind::texts, size);
      for (std::int64_t i = 0; i < array.length(); ++i) add_text(array, i, cells);
  }
  for (std::int64_t i = 0; array.null_count() > 0 && i < array.length(); ++i)
    cells.missing.push_back(array.IsNull(i));
}

class ArrowTable : public Columnar {
 public:
  std::shared_ptr<const arrow::KeyValueMetadata> notes;  ///< May be null.

 protected:
  ArrowTable(std::string_view bytes, std::uint64_t memory)
      : bytes_(std::make_shared<arrow::Buffer>(bytes)),
        pool_(std::make_unique<arrow::CappedMemoryPool>(
            arrow::system_memory_pool(),
            static_cast<std::int64_t>(std::min<std::uint64_t>(memory, INT64_MAX)))) {}

  [[nodiscard]] std::shared_ptr<arrow::io::BufferReader> input() const {
    return std::make_shared<arrow::io::BufferReader>(bytes_);
  }
  [[nodiscard]] arrow::MemoryPool* pool() const { return pool_.get(); }

 private:
  std::shared_ptr<arrow::Buffer> bytes_;
  std::unique_ptr<arrow::MemoryPool> pool_;
};

/// A piece is a row group.
class ParquetTable final : public ArrowTable {
 public:
  ParquetTable(std::string_view bytes, std::uint64_t memory) : ArrowTable(bytes, memory) {
    const auto file = reader(1);
    metadata_ = file->parquet_reader()->metadata();
    notes = metadata_->key_value_metadata();
    pieces = static_cast<std::size_t>(metadata_->num_row_groups());
    for (const parquet::arrow::SchemaField& field : file->manifest().schema_fields) {
      names.push_back(field.field->name());
      leaves_.push_back(field.column_index);
    }
    width = names.size();
  }

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    std::vector<int> wanted;
    wanted.reserve(columns.size());
    for (const std::size_t column : columns) wanted.push_back(leaves_[column]);
    std::vector<int> flat = wanted;
    std::erase(flat, -1);
    std::sort(flat.begin(), flat.end());
    const std::shared_ptr<parquet::arrow::FileReader> file = reader(rows);
    const std::shared_ptr<arrow::RecordBatchReader> batches =
        value_of(file->GetRecordBatchReader({static_cast<int>(piece)}, flat));
    std::int64_t left = metadata_->RowGroup(static_cast<int>(piece))->num_rows();
    return [file, batches, wanted, flat, left](std::span<Cells> cells) mutable {
      const Batch batch = value_of(batches->Next());
      if (batch == nullptr && left != 0)
        throw std::runtime_error("a row group has another length than it announces");
      if (batch == nullptr) return false;
      check(batch->Validate());
      left -= batch->num_rows();
      for (std::size_t i = 0; i < wanted.size(); ++i) {
        if (wanted[i] < 0) {
          cells[i].reset(Kind::nested, static_cast<std::size_t>(batch->num_rows()));
        } else {
          take(*batch->column(static_cast<int>(std::ranges::lower_bound(flat, wanted[i]) - flat.begin())),
               cells[i]);
        }
      }
      return true;
    };
  }

 private:
  [[nodiscard]] std::unique_ptr<parquet::arrow::FileReader> reader(std::size_t rows) const {
    parquet::ReaderProperties file(pool());
    file.set_page_checksum_verification(true);
    parquet::ArrowReaderProperties arrays(false);
    arrays.set_batch_size(static_cast<std::int64_t>(rows));
    arrays.set_pre_buffer(false);
    parquet::arrow::FileReaderBuilder builder;
    check(builder.Open(input(), file, metadata_));
    return value_of(builder.memory_pool(pool())->properties(arrays)->Build());
  }

  std::shared_ptr<parquet::FileMetaData> metadata_;
  std::vector<int> leaves_;  ///< Each column's number in the file; -1 if it is nested.
};

/// A piece is a run of batches. A stream, or a file whose dictionaries each piece would read again, is one
/// piece.
class IpcTable final : public ArrowTable {
 public:
  IpcTable(std::string_view bytes, ArrowForm form, std::uint64_t memory)
      : ArrowTable(bytes, memory), form_(form) {
    // A stream that was cut between two batches would pass for a whole one.
    if (form == ArrowForm::stream && !bytes.ends_with(std::string_view("\xff\xff\xff\xff\0\0\0\0", 8)))
      throw std::runtime_error("the stream lacks its end mark");
    const auto file = form == ArrowForm::file ? file_reader() : nullptr;
    const std::shared_ptr<arrow::Schema> schema = file ? file->schema() : stream_reader()->schema();
    notes = schema->metadata();
    names = schema->field_names();
    width = names.size();
    const auto is_plain = [](const auto& field) {
      return arrow::is_primitive(field->type()->id()) || arrow::is_base_binary_like(field->type()->id());
    };
    if (file && std::ranges::all_of(schema->fields(), is_plain))
      pieces = static_cast<std::size_t>(std::clamp(file->num_record_batches() / 4, 1, 1024));
  }

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    return [next = batches(piece), chosen = std::move(columns), rows, batch = Batch(),
            done = std::int64_t{0}](std::span<Cells> cells) mutable {
      while (batch == nullptr || done >= batch->num_rows()) {
        if ((batch = next()) == nullptr) return false;
        check(batch->ValidateFull());
        done = 0;
      }
      const Batch part = batch->Slice(done, static_cast<std::int64_t>(rows));
      done += part->num_rows();
      for (std::size_t i = 0; i < chosen.size(); ++i)
        take(*part->column(static_cast<int>(chosen[i])), cells[i]);
      return true;
    };
  }

 private:
  [[nodiscard]] arrow::ipc::IpcReadOptions options() const {
    arrow::ipc::IpcReadOptions chosen;
    chosen.memory_pool = pool();
    chosen.use_threads = false;
    return chosen;
  }
  [[nodiscard]] std::shared_ptr<arrow::ipc::RecordBatchFileReader> file_reader() const {
    return value_of(arrow::ipc::RecordBatchFileReader::Open(input(), options()));
  }
  [[nodiscard]] std::shared_ptr<arrow::RecordBatchReader> stream_reader() const {
    return value_of(arrow::ipc::RecordBatchStreamReader::Open(input(), options()));
  }
  /// Null at the end.
  [[nodiscard]] std::function<Batch()> batches(std::size_t piece) const {
    if (form_ == ArrowForm::stream) return [stream = stream_reader()] { return value_of(stream->Next()); };
    const auto file = file_reader();
    const auto start = [&](std::size_t i) {
      return static_cast<int>(i * static_cast<std::size_t>(file->num_record_batches()) / pieces);
    };
    return [file, number = start(piece), end = start(piece + 1)]() mutable {
      return number < end ? value_of(file->ReadRecordBatch(number++)) : nullptr;
    };
  }

  ArrowForm form_;
};

/// Passes bytes on. An exception waits until Arrow has returned.
class Outlet final : public arrow::io::OutputStream {
 public:
  explicit Outlet(const std::function<void(std::string_view)>& sink) : sink_(sink) {}

  arrow::Status Write(const void* data, std::int64_t size) override {
    written_ += size;
    try {
      if (!failure) sink_({static_cast<const char*>(data), static_cast<std::size_t>(size)});
    } catch (...) {
      failure = std::current_exception();
    }
    return arrow::Status::OK();
  }
  arrow::Status Close() override { return arrow::Status::OK(); }
  [[nodiscard]] arrow::Result<std::int64_t> Tell() const override { return written_; }
  [[nodiscard]] bool closed() const override { return false; }

  std::exception_ptr failure;

 private:
  const std::function<void(std::string_view)>& sink_;
  std::int64_t written_ = 0;
};

/// Numbers are not copied.
std::shared_ptr<arrow::Array> array_of(const Cells& cells) {
  const auto size = static_cast<std::int64_t>(cells.size);
  if (cells.kind == Kind::reals)
    return std::make_shared<arrow::DoubleArray>(size, arrow::Buffer::Wrap(cells.reals));
  if (cells.kind == Kind::integers)
    return std::make_shared<arrow::Int64Array>(size, arrow::Buffer::Wrap(cells.integers));
  if (cells.kind == Kind::naturals)
    return std::make_shared<arrow::UInt64Array>(size, arrow::Buffer::Wrap(cells.integers));
  arrow::StringBuilder builder;
  for (std::size_t i = 0; i < cells.size; ++i) check(builder.Append(cells.text(i)));
  return value_of(builder.Finish());
}

Batch batch_of(const std::vector<std::string>& names, std::span<const Cells> cells) {
  arrow::ArrayVector arrays;
  arrow::FieldVector fields;
  for (std::size_t i = 0; i < names.size(); ++i)
    fields.push_back(arrow::field(names[i], arrays.emplace_back(array_of(cells[i]))->type()));
  const std::int64_t rows = arrays.empty() ? 0 : arrays[0]->length();
  return arrow::RecordBatch::Make(arrow::schema(fields), rows, arrays);
}

class Module final : public ArrowModule {
 public:
  [[nodiscard]] std::unique_ptr<Columnar> read(std::string_view bytes, ArrowForm form,
                                               std::uint64_t memory) const override {
    std::unique_ptr<ArrowTable> table;
    if (form == ArrowForm::parquet) {
      table = std::make_unique<ParquetTable>(bytes, memory);
    } else {
      table = std::make_unique<IpcTable>(bytes, form, memory);
    }
    const std::string frame = table->notes ? table->notes->Get("pandas").ValueOr("") : "";
    return with_index_first(std::move(table), frame);
  }

  void write(const std::vector<std::string>& names, ArrowForm form, const Columnar::Cursor& next,
             const std::function<void(std::string_view)>& sink) const override {
    const auto outlet = std::make_shared<Outlet>(sink);
    std::vector<Cells> cells(names.size());
    next(cells);
    const std::shared_ptr<arrow::Schema> schema = batch_of(names, cells)->schema();
    const auto write_all = [&](const auto& writer) {
      do {
        check(writer->WriteRecordBatch(*batch_of(names, cells)));
      } while (!outlet->failure && next(cells));
      check(writer->Close());
    };
    if (form == ArrowForm::parquet) {
      // Ids and scores rarely repeat.
      parquet::WriterProperties::Builder properties;
      properties.compression(arrow::Compression::SNAPPY)->disable_dictionary();
      write_all(value_of(
          parquet::arrow::FileWriter::Open(*schema, arrow::system_memory_pool(), outlet, properties.build())));
    } else {
      write_all(value_of(arrow::ipc::MakeFileWriter(outlet, schema)));
    }
    if (outlet->failure) std::rethrow_exception(outlet->failure);
  }
};

}  // namespace
}  // namespace hyperball

extern "C" [[gnu::visibility("default")]] const hyperball::ArrowModule* hyperball_arrow_1() {
  static const hyperball::Module module;
  return &module;
}
