// Parquet and Arrow's own files, through Apache Arrow's library.
#include <arrow/io/memory.h>
#include <arrow/ipc/reader.h>
#include <arrow/ipc/writer.h>
#include <arrow/record_batch.h>
#include <arrow/util/base64.h>
#include <arrow/util/key_value_metadata.h>
#include <parquet/arrow/reader.h>
#include <parquet/arrow/schema.h>
#include <parquet/arrow/writer.h>

#include <algorithm>
#include <stdexcept>

#include "host/arrow/arrow_cells.hpp"
#include "host/arrow/pandas_index.hpp"

namespace hyperball {
namespace {

using Batch = std::shared_ptr<arrow::RecordBatch>;

/// Cuts the batches that `next` gives, up to a null one. `take_column(part, i, cells)` sets the cells of place
/// i.
template <class Next, class Take>
Columnar::Cursor in_stretches(Next next, std::size_t rows, const Take& take_column) {
  return [next, rows, take_column, batch = Batch(), done = std::int64_t{0}](std::span<Cells> cells) mutable {
    while (batch == nullptr || done >= batch->num_rows()) {
      batch.reset();
      if ((batch = next()) == nullptr) return false;
      done = 0;
    }
    const Batch part = batch->Slice(done, static_cast<std::int64_t>(rows));
    done += part->num_rows();
    for (std::size_t i = 0; i < cells.size(); ++i) take_column(*part, i, cells[i]);
    return true;
  };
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
      const auto type =
          field.is_leaf() ? metadata_->schema()->Column(field.column_index)->logical_type() : nullptr;
      annotations_.push_back(type && type->is_UUID()       ? Annotation::uuid
                             : type && type->is_interval() ? Annotation::interval
                                                           : Annotation::none);
    }
    width = names.size();
    forget_categories(*file);
  }

  [[nodiscard]] Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                            std::size_t rows) const override {
    std::vector<int> wanted;
    wanted.reserve(columns.size());
    for (const std::size_t column : columns) wanted.push_back(leaves_[column]);
    std::vector<int> flat = wanted;
    std::erase(flat, -1);
    std::sort(flat.begin(), flat.end());
    std::int64_t left = metadata_->RowGroup(static_cast<int>(piece))->num_rows();
    const std::shared_ptr<parquet::arrow::FileReader> file = reader(rows);
    const std::shared_ptr<arrow::RecordBatchReader> batches =
        value_of(file->GetRecordBatchReader({static_cast<int>(piece)}, flat));
    const auto next = [file, batches, left]() mutable {
      Batch batch = value_of(batches->Next());
      if (batch == nullptr && left != 0)
        throw std::runtime_error("a row group has another length than it announces");
      if (batch == nullptr) return batch;
      check(batch->Validate());
      left -= batch->num_rows();
      return batch;
    };
    return in_stretches(
        next, rows, [this, columns, wanted, flat](const arrow::RecordBatch& part, std::size_t i, Cells& cells) {
          if (wanted[i] >= 0)
            return take(
                *part.column(static_cast<int>(std::ranges::lower_bound(flat, wanted[i]) - flat.begin())), cells,
                annotations_[columns[i]]);
          cells.reset(Cells::Kind::nested, static_cast<std::size_t>(part.num_rows()));
          cells.type = "list or structure";
        });
  }

 private:
  /// Where the file's note of its Arrow types says that a column is categorical, Arrow hashes and copies all
  /// categories for each batch, and no option stops that. So the note is changed, and plain values come.
  void forget_categories(parquet::arrow::FileReader& file) {
    std::shared_ptr<arrow::Schema> schema;
    check(file.GetSchema(&schema));
    arrow::FieldVector fields = schema->fields();
    for (std::shared_ptr<arrow::Field>& field : fields) {
      if (const auto* coded = dynamic_cast<const arrow::DictionaryType*>(field->type().get()))
        field = field->WithType(coded->value_type());
    }
    if (fields == schema->fields() || notes == nullptr) return;
    const std::shared_ptr<arrow::Buffer> note = value_of(arrow::ipc::SerializeSchema(arrow::Schema(fields)));
    check(std::const_pointer_cast<arrow::KeyValueMetadata>(notes)->Set(
        "ARROW:schema", arrow::util::base64_encode(std::string_view(*note))));
  }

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
  std::vector<Annotation> annotations_;
};

/// A piece is a run of batches. A stream, or a file whose dictionaries each piece would read again, is one
/// piece.
class IpcTable final : public ArrowTable {
 public:
  IpcTable(std::string_view bytes, ArrowForm form, std::uint64_t memory)
      : ArrowTable(bytes, memory), form_(form) {
    if (form == ArrowForm::stream && !bytes.ends_with(std::string_view("\xff\xff\xff\xff\0\0\0\0", 8)))
      doubt =
          "the stream has no end mark, which is allowed; check that it is not cut short between two batches";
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
    // All batches may share one long dictionary, which is checked once. `take` checks the codes.
    const auto next = [unchecked = batches(piece),
                       checked = std::vector<std::shared_ptr<arrow::ArrayData>>(width)]() mutable {
      Batch batch = unchecked();
      if (batch != nullptr) check(batch->Validate());
      for (std::size_t i = 0; batch != nullptr && i < checked.size(); ++i) {
        const std::shared_ptr<arrow::ArrayData> data = batch->column_data(static_cast<int>(i));
        const std::shared_ptr<arrow::ArrayData> values = data->dictionary ? data->dictionary : data;
        if (std::exchange(checked[i], data->dictionary) != values)
          check(arrow::MakeArray(values)->ValidateFull());
      }
      return batch;
    };
    return in_stretches(next, rows, [columns](const arrow::RecordBatch& part, std::size_t i, Cells& cells) {
      take(*part.column(static_cast<int>(columns[i])), cells);
    });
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
    const std::string doubt = table->doubt;
    std::unique_ptr<Columnar> ordered = with_index_first(std::move(table), frame);
    ordered->doubt = doubt;
    return ordered;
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

extern "C" [[gnu::visibility("default")]] const hyperball::ArrowModule* hyperball_arrow_2() {
  static const hyperball::Module module;
  return &module;
}
