#include "host/io/bytes/archives.hpp"

#include <algorithm>
#include <cerrno>
#include <functional>

#include "host/base/scratch_file.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/libarchive.hpp"
#include "host/io/bytes/limits.hpp"
#include "host/io/bytes/paths.hpp"

namespace hyperball {
namespace {

bool can_seek_in(std::string_view start) {
  return start.starts_with("PK\3\4") || start.starts_with("PK\5\6") || start.starts_with("7z\xbc\xaf\x27\x1c");
}

bool is_archive(ByteSource& source) {
  using namespace std::string_view_literals;
  const std::string_view start = source.peek(265);
  const std::string_view tar = start.substr(std::min<std::size_t>(257, start.size()));
  return can_seek_in(start) || tar.starts_with("ustar\0"sv) || tar.starts_with("ustar  \0"sv);
}

/// KONECT packs NAME/out.NAME with NAME/meta.NAME and others of that form.
bool is_konect_file(std::string_view member, std::string_view kind) {
  const std::string_view name = last_name(member);
  if (name.size() == member.size()) return false;
  return name.starts_with(
      fmt::format("{}.{}", kind, last_name(member.substr(0, member.size() - name.size() - 1))));
}

bool is_beside_the_data(std::string_view member) {
  const std::string name = lower_case(last_name(member));
  const std::vector<std::string_view> folders = split_at(member, '/');
  const auto is_hidden = [](std::string_view folder) {
    return is_one_of(folder, {"__MACOSX", "_temporary", "_spark_metadata", "_metadata", ".git",
                              ".ipynb_checkpoints"}) ||
           folder.starts_with(".spark-staging");
  };
  return is_aside(name) || std::ranges::any_of(folders, is_hidden) || name.starts_with("licen") ||
         name.starts_with("citation") || is_konect_file(member, "meta") || is_konect_file(member, "ent") ||
         is_konect_file(member, "rel");
}

}  // namespace

/// The files of an archive in turn.
class Members {
 public:
  Members(std::unique_ptr<ByteSource> source, const std::string& file)
      : reader(std::move(source), ArchiveReader::Content::members, seekable_path(file)) {}

  std::optional<ArchiveReader::Member> next() {
    while (std::optional<ArchiveReader::Member> member = reader.next()) {
      if (++count_ > limits::members)
        fail(fmt::format("has more members than the limit of {}", grouped(limits::members)));
      while (member->name.starts_with("./") || member->name.starts_with('/'))
        member->name.erase(0, member->name.find('/') + 1);
      if (member->name == "[Content_Types].xml" || member->name == "mimetype" ||
          member->name.starts_with("xl/"))
        fail("is an Excel or OpenDocument spreadsheet, which is not read; save the sheet as CSV");
      if (member->name == "Project_xml")
        fail("is a Gephi project, which is not read; export the graph as GEXF");
      if (member->name.ends_with("/data.pkl"))
        fail("is a PyTorch file, which is not read; save its edge_index with numpy.save");
      if (member->name.find("_delta_log/") != std::string::npos) fail(delta_advice);
      if (member->is_file) return member;
    }
    return std::nullopt;
  }

  [[noreturn]] void fail(std::string_view fault) const {
    throw Error(fmt::format("{} {}", reader.source().name(), fault));
  }

  ArchiveReader reader;

 private:
  /// The index of a zip archive is at its end.
  static std::string seekable_path(const std::string& file) {
    return file != "-" && is_regular_file(file) && can_seek_in(open_file(file)->peek(8)) ? file : "";
  }

  std::size_t count_ = 0;
};

namespace {

/// One member. At its end the rest of the archive is looked through, so that no other can have been meant.
class MemberSource final : public ByteSource {
 public:
  /// Without a name, any data file is wanted.
  static std::unique_ptr<ByteSource> open(std::unique_ptr<Members> members, const std::string& wanted) {
    const std::optional<ArchiveReader::Member> member = find(*members, wanted);
    if (!member) members->fail(wanted.empty() ? "holds no file to read" : "holds no file " + in_quotes(wanted));
    return std::make_unique<MemberSource>(std::move(members), *member, wanted);
  }

  MemberSource(std::unique_ptr<Members> members, ArchiveReader::Member member, std::string wanted)
      : ByteSource(members->reader.source().name() + "/" + printable(member.name)),
        members_(std::move(members)),
        member_(std::move(member)),
        wanted_(std::move(wanted)) {}

  [[nodiscard]] std::optional<double> share_read() const override {
    if (member_.size == 0) return std::nullopt;
    return std::min(1.0, static_cast<double>(done_) / static_cast<double>(member_.size));
  }

 private:
  static std::optional<ArchiveReader::Member> find(Members& members, const std::string& wanted) {
    std::optional<ArchiveReader::Member> member = members.next();
    while (member && (wanted.empty() ? is_beside_the_data(member->name) : member->name != wanted))
      member = members.next();
    return member;
  }

  std::size_t produce(char* data, std::size_t size) override {
    const std::size_t count = members_->reader.read(data, size);
    done_ += count;
    if (count > 0) return count;
    if (const std::optional<ArchiveReader::Member> other = find(*members_, wanted_)) {
      members_->fail(fmt::format("holds both {} and {}; {}", in_quotes(member_.name), in_quotes(other->name),
                                 wanted_.empty() ? "name one of them, as in ARCHIVE/MEMBER" : "pack it again"));
    }
    return 0;
  }

  std::unique_ptr<Members> members_;
  ArchiveReader::Member member_;
  std::string wanted_;
  std::uint64_t done_ = 0;
};

/// A member that is read where its archive stands, or from where it was put aside.
class PartSource final : public ByteSource {
 public:
  using Read = std::function<std::size_t(std::uint64_t offset, char* data, std::size_t size)>;

  PartSource(const std::string& path, std::uint64_t size, Read read)
      : ByteSource(printable(path)), size_(size), read_(std::move(read)) {}

  [[nodiscard]] std::optional<double> share_read() const override {
    return size_ > 0 ? std::optional(std::min(1.0, static_cast<double>(done_) / static_cast<double>(size_)))
                     : std::nullopt;
  }

 private:
  std::size_t produce(char* data, std::size_t size) override {
    const std::size_t count = read_(done_, data, size);
    done_ += count;
    return count;
  }

  std::uint64_t size_;
  Read read_;
  std::uint64_t done_ = 0;
};

std::unique_ptr<ByteSource> unpacked_member(std::unique_ptr<ByteSource> source) {
  source = decompressed(std::move(source));
  if (is_archive(*source))
    throw Error(source->name() + " is an archive within an archive; unpack the outer one");
  return source;
}

std::string member_in(const std::string& path, const std::string& file) {
  return path.substr(std::min(file.size() + 1, path.size()));
}

}  // namespace

std::string holding_file(const std::string& path) {
  for (std::size_t slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    if (is_regular_file(path.substr(0, slash))) return path.substr(0, slash);
  }
  return path;
}

std::unique_ptr<ByteSource> open_bytes(const std::string& path) {
  const std::string file = holding_file(path);
  std::unique_ptr<ByteSource> source = decompressed(open_file(file));
  if (!is_archive(*source)) {
    if (file != path) fail_on_file("open", path, ENOTDIR);
    return source;
  }
  return unpacked_member(
      MemberSource::open(std::make_unique<Members>(std::move(source), file), member_in(path, file)));
}

struct PartOpener::Walk {
  explicit Walk(const std::string& path) : file(path), members(decompressed(open_file(path)), path) {}

  std::string file;
  Members members;
  std::optional<ScratchFile> shelf;
  std::map<std::string, std::pair<std::uint64_t, std::uint64_t>> shelved;  ///< The offset and the size.
  std::uint64_t shelf_bytes = 0;
};

PartOpener::PartOpener(std::span<const std::string> paths, const Context& context) : context_(context) {
  for (const std::string& path : paths) ++left_[path];
}

PartOpener::~PartOpener() = default;

std::unique_ptr<ByteSource> PartOpener::open(const std::string& path) {
  const std::string file = holding_file(path);
  if (file == path || left_.size() == 1 || left_[path] != 1) return open_bytes(path);
  left_[path] = 0;
  if (!walk_ || walk_->file != file) walk_ = std::make_unique<Walk>(file);
  Walk& walk = *walk_;
  if (const auto found = walk.shelved.find(path); found != walk.shelved.end()) {
    const auto read = [&shelf = walk.shelf.value(), place = found->second](std::uint64_t offset, char* data,
                                                                           std::size_t size) {
      size = std::min<std::uint64_t>(size, place.second - offset);
      shelf.read(place.first + offset, data, size);
      return size;
    };
    return unpacked_member(std::make_unique<PartSource>(path, found->second.second, read));
  }
  const auto read = [&walk](std::uint64_t, char* data, std::size_t size) {
    return walk.members.reader.read(data, size);
  };
  while (const std::optional<ArchiveReader::Member> member = walk.members.next()) {
    const std::string own = file + "/" + member->name;
    if (own == path) return unpacked_member(std::make_unique<PartSource>(path, member->size, read));
    if (const auto wanted = left_.find(own); wanted == left_.end() || wanted->second != 1) continue;
    if (!walk.shelf) walk.shelf.emplace(context_);
    const std::uint64_t start = walk.shelf_bytes;
    std::string block(1U << 16U, '\0');
    for (std::size_t count = 0; (count = read(0, block.data(), block.size())) > 0; walk.shelf_bytes += count)
      walk.shelf->write(walk.shelf_bytes, block.data(), count);
    walk.shelved[own] = {start, walk.shelf_bytes - start};
  }
  return open_bytes(path);
}

std::unique_ptr<ByteSource> held_in_memory(const std::string& name, std::string bytes) {
  const std::size_t size = bytes.size();
  return std::make_unique<PartSource>(
      name, size, [all = std::move(bytes)](std::uint64_t offset, char* data, std::size_t count) {
        return all.copy(data, count, offset);
      });
}

std::vector<std::string> archive_members(const std::string& path) {
  const std::string file = holding_file(path);
  if (file == "-" || !is_regular_file(file)) return {path};
  std::unique_ptr<ByteSource> source = decompressed(open_file(file));
  if (!is_archive(*source)) return {path};

  const std::string wanted = member_in(path, file);
  const std::string folder = wanted.empty() || wanted.ends_with('/') ? wanted : wanted + "/";
  Members members(std::move(source), file);
  std::vector<std::string> paths;
  while (const std::optional<ArchiveReader::Member> member = members.next()) {
    const bool inside = member->name.starts_with(folder);
    // Looking further would take as long as reading the graph.
    if (member->name == wanted || (inside && is_konect_file(member->name, "out")))
      return {file + "/" + member->name};
    if (inside && !is_beside_the_data(member->name)) paths.push_back(file + "/" + member->name);
  }
  if (paths.empty())
    members.fail(wanted.empty() ? "holds no file to read" : "holds no file " + in_quotes(wanted));
  drop_konect_companions(paths);
  sort_parts(paths);
  return paths;
}

void require_one_graph(const std::string& path, const std::vector<std::string>& members) {
  const auto is_part = [&](const std::string& member) {
    const std::string_view name = last_name(member);
    std::string_view folder = std::string_view(member).substr(0, member.size() - name.size());
    const std::size_t keys = folder_keys(member).size();
    for (std::size_t i = 0; i < keys; ++i) folder = folder.substr(0, folder.rfind('/', folder.size() - 2) + 1);
    return (name.starts_with("part-") || keys > 0) && members[0].starts_with(folder);
  };
  const std::string file = holding_file(path);
  if (members.size() == 1 || file != path || std::ranges::all_of(members, is_part)) return;
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> names;
  for (const std::string& member : std::span(members).first(std::min(members.size(), most_listed)))
    names.push_back(in_quotes(member_in(member, file)));
  if (members.size() > most_listed)
    names.push_back(fmt::format("{} more", grouped(members.size() - most_listed)));
  throw Error(fmt::format("{} holds {}; name the graph or the folder of its parts, as in {}", printable(path),
                          in_series(names, "and"), printable(members[0])));
}

}  // namespace hyperball
