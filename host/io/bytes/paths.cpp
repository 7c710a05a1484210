#include "host/io/bytes/paths.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"

namespace hyperball {
namespace {

/// The name with each run of digits padded, so that part-9 sorts before part-10.
std::string sorting_name(std::string_view name) {
  std::string padded;
  while (!name.empty()) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789"), name.size());
    if (digits > 0 && digits < 20) padded.append(20 - digits, '0');
    padded += name.substr(0, std::max<std::size_t>(digits, 1));
    name.remove_prefix(std::max<std::size_t>(digits, 1));
  }
  return padded;
}

void add_folder(const std::string& folder, std::vector<std::string>& files, std::size_t depth) {
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(opendir(folder.c_str()), closedir);
  if (listing == nullptr) fail_on_file("open", folder, errno);
  while (const dirent* entry = readdir(listing.get())) {
    const std::string name = entry->d_name;
    if (name == "_delta_log") throw Error(fmt::format("{} {}", printable(folder), delta_advice));
    if (is_aside(name)) continue;
    std::string path = fmt::format("{}{}{}", folder, folder.ends_with('/') ? "" : "/", name);
    if (!is_folder(path)) {
      files.push_back(std::move(path));
    } else if (name.find('=') != std::string::npos && depth < 16) {
      add_folder(path, files, depth + 1);
    } else {
      throw Error(fmt::format("{} holds the folder {}; name the folder that holds the parts themselves",
                              printable(folder), in_quotes(name)));
    }
  }
}

}  // namespace

void fail_on_file(std::string_view action, std::string_view path, int code) {
  throw Error(fmt::format("cannot {} {}: {}", action, printable(path), std::strerror(code)));
}

bool is_folder(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

bool is_regular_file(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
}

std::string last_ending(std::string_view path) {
  const std::size_t dot = path.find_last_of("./");
  return dot == std::string_view::npos || path[dot] == '/' ? "" : lower_case(path.substr(dot + 1));
}

std::string compression_ending(std::string_view path) {
  const std::string ending = last_ending(path);
  return ending == "gz" || ending == "zst" ? ending : "";
}

std::string format_ending(std::string_view path) {
  const std::string last = last_ending(path);
  return is_one_of(last, {"gz", "zst", "bz2", "xz", "deflate"})
             ? last_ending(path.substr(0, path.size() - last.size() - 1))
             : last;
}

void refuse_foreign_ending(std::string_view path, bool chosen) {
  const std::string ending = compression_ending(path).empty() ? last_ending(path) : format_ending(path);
  if (is_one_of(ending, {"bz2", "xz", "zip", "7z", "lz4", "lzma", "br", "rar", "tar", "tgz"}))
    throw UsageError(
        fmt::format("a file cannot be packed as {}; end its name with .gz or .zst", in_quotes(ending)));
  if (!chosen && is_one_of(ending, {"xlsx", "xls", "ods", "orc", "h5", "hdf5", "npz", "pkl", "pickle", "rds",
                                    "sqlite", "xml", "gexf", "dot"}))
    throw UsageError(
        fmt::format("a file cannot be written as {}; end its name with .csv or .tsv", in_quotes(ending)));
}

bool is_aside(std::string_view name) {
  const std::string lower = lower_case(name);
  const std::string stem = lower.substr(0, lower.find('.'));
  const bool checksum =
      stem.ends_with("sums")
          ? stem.starts_with("md5") || stem.starts_with("sha") || is_one_of(stem, {"checksums", "b2sums"})
          : is_one_of(stem, {"checksum", "md5sum", "sha1sum", "sha256sum"});
  return name.starts_with('.') || name.starts_with('_') || name.ends_with('~') || name.ends_with("$folder$") ||
         checksum || lower.starts_with("readme") ||
         (is_one_of(stem, {"license", "licence", "copying", "manifest", "changelog"}) &&
          is_one_of(last_ending(lower), {"", "txt", "json"})) ||
         is_one_of(lower, {"thumbs.db", "desktop.ini", "metadata.json", "schema.json", "citation.cff"}) ||
         is_one_of(last_ending(lower), {"md5", "sha1", "sha256", "sha512", "crc", "sig", "md", "pdf", "html",
                                        "htm", "png", "jpg", "svg", "bib"});
}

bool names_a_header(std::string_view path) {
  const std::string name = lower_case(last_name(path));
  const std::size_t at = name.find("header");
  std::string_view before = std::string_view(name).substr(0, at);
  before = before.substr(0, before.find_last_not_of("-_. ") + 1);
  return at != std::string::npos && name.find("headerless") != at && !before.ends_with("no") &&
         !before.ends_with("without");
}

std::vector<FolderKey> folder_keys(std::string_view path) {
  const auto decoded = [](std::string_view text) {
    const std::string plain = percent_decoded(text);
    return plain == "__HIVE_DEFAULT_PARTITION__" ? "" : plain;
  };
  std::vector<FolderKey> keys;
  const std::vector<std::string_view> names = split_at(path, '/');
  for (auto folder = names.rbegin() + 1; folder < names.rend() && folder->find('=') != std::string_view::npos;
       ++folder)
    keys.insert(keys.begin(), {decoded(folder->substr(0, folder->find('='))),
                               decoded(folder->substr(folder->find('=') + 1))});
  return keys;
}

void drop_konect_companions(std::vector<std::string>& paths) {
  const auto is_arcs = [](const std::string& path) { return last_name(path).starts_with("out."); };
  if (std::ranges::count_if(paths, is_arcs) != 1) return;
  const std::string network(last_name(*std::ranges::find_if(paths, is_arcs)).substr(3));
  std::erase_if(paths, [&](const std::string& path) {
    const std::string_view name = last_name(path);
    return name.starts_with("meta" + network) || name.starts_with("ent" + network) ||
           name.starts_with("rel" + network);
  });
}

void sort_parts(std::vector<std::string>& paths) {
  std::vector<std::pair<std::string, std::string>> keyed;
  keyed.reserve(paths.size());
  for (std::string& path : paths)
    keyed.emplace_back((names_a_header(path) ? '0' : '1') + sorting_name(path), path);
  std::sort(keyed.begin(), keyed.end());
  for (std::size_t i = 0; i < paths.size(); ++i) paths[i] = std::move(keyed[i].second);
}

std::vector<std::string> part_files(const std::vector<std::string>& paths) {
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    if (path == "-" || !is_folder(path)) {
      files.push_back(path);
      continue;
    }
    std::vector<std::string> found;
    add_folder(path, found, 0);
    if (found.empty()) throw Error(fmt::format("the folder {} holds no files to read", printable(path)));
    drop_konect_companions(found);
    sort_parts(found);
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

MappedFile::MappedFile(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.get() < 0 || fstat(file.get(), &status) != 0) fail_on_file("open", path, errno);
  size = static_cast<std::uint64_t>(status.st_size);
  // Reserve the whole stretch as zeros, then lay the file over its start.
  const std::size_t reserved = size + 2 * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  void* start = mmap(nullptr, reserved, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) fail_on_file("map", path, errno);
  bytes = {static_cast<std::uint8_t*>(start), [reserved](std::uint8_t* block) { munmap(block, reserved); }};
  if (size > 0 && mmap(start, size, PROT_READ, MAP_SHARED | MAP_FIXED, file.get(), 0) == MAP_FAILED)
    fail_on_file("map", path, errno);
}

}  // namespace hyperball
