#include "host/io/bytes/archives.hpp"

#include <algorithm>
#include <cerrno>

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
  return is_aside(name) || member.starts_with("__MACOSX/") || name.starts_with("licen") ||
         name.starts_with("citation") ||
         is_one_of(format_ending(name), {"md", "pdf", "html", "htm", "png", "jpg", "svg", "bib"}) ||
         is_konect_file(member, "meta") || is_konect_file(member, "ent") || is_konect_file(member, "rel");
}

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
  source = decompressed(
      MemberSource::open(std::make_unique<Members>(std::move(source), file), member_in(path, file)));
  if (is_archive(*source))
    throw Error(source->name() + " is an archive within an archive; unpack the outer one");
  return source;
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
    return name.starts_with("part-") && members[0].starts_with(member.substr(0, member.size() - name.size()));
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
