#include "host/cli/protect.hpp"

#include <fnmatch.h>
#include <glob.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/cli/existing_file.hpp"
#include "host/io/bytes/paths.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/inputs.hpp"

namespace hyperball::cli {

/// What the parts of one graph share: their folder, and an ending such as ".txt" or ".tsv.gz".
static std::string folder_and_ending(std::string_view path) {
  const std::size_t slash = path.rfind('/') + 1;
  const std::string_view name = path.substr(slash);
  std::size_t dot = name.rfind('.');
  if (name.ends_with(".gz") || name.ends_with(".zst")) dot = std::min(dot, name.substr(0, dot).rfind('.'));
  struct stat folder {};
  stat(std::string(path.substr(0, slash)).append(".").c_str(), &folder);
  return fmt::format("{} {} {}", folder.st_dev, folder.st_ino, name.substr(std::min(dot, name.size())));
}

/// The narrowest pattern with at most one * in each folder's or file's name; empty if the paths differ in
/// depth.
static std::string common_pattern(const std::vector<std::string>& paths) {
  const auto escaped = [](std::string_view text) {
    std::string plain;
    for (const char c : text)
      plain.append(std::string_view("*?[\\").find(c) != std::string_view::npos ? 1 : 0, '\\').push_back(c);
    return plain;
  };
  const std::vector<std::string_view> first = split_at(paths[0], '/');
  std::string pattern;
  for (std::size_t level = 0; level < first.size(); ++level) {
    std::string_view start = first[level];
    std::string_view end = start;
    std::size_t shortest = start.size();
    bool alike = true;
    for (const std::string& path : paths) {
      const std::vector<std::string_view> names = split_at(path, '/');
      if (names.size() != first.size()) return {};
      const std::string_view name = names[level];
      while (!name.starts_with(start)) start.remove_suffix(1);
      while (!name.ends_with(end)) end.remove_prefix(1);
      shortest = std::min(shortest, name.size());
      alike = alike && name == first[level];
    }
    while (start.size() + end.size() > shortest) end.remove_prefix(1);
    pattern += (level > 0 ? "/" : "") + escaped(start) + (alike ? "" : "*" + escaped(end));
  }
  return pattern;
}

/// Whether patterns could have given the paths in this order. Shells sort them by their own locale.
static bool ends_in_order(const std::vector<std::string>& paths) {
  const std::string& before = paths[paths.size() - 2];
  return before < paths.back() || lower_case(before) < lower_case(paths.back());
}

/// Whether one pattern would have given just these paths.
static bool is_whole_match(std::vector<std::string> paths) {
  glob_t matches{};
  glob(common_pattern(paths).c_str(), 0, nullptr, &matches);
  std::vector<std::string> found(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  globfree(&matches);
  std::ranges::sort(found);
  std::ranges::sort(paths);
  return found == paths;
}

bool same_place(const std::string& a, const std::string& b) {
  const auto resolved = [](const std::string& path) {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  };
  return a == b || (!resolved(a).empty() && resolved(a) == resolved(b));
}

void protect_inputs(const Arguments& arguments, const std::string& output) {
  const Settings& settings = arguments.settings;
  std::vector<std::string> named = settings.load.labels;
  named.insert(named.end(), {settings.node_weights_file, settings.preference_file, settings.nodes_file});
  if (arguments.command->operands.starts_with("GRAPH"))
    named.insert(named.end(), arguments.operands.begin(), arguments.operands.end());
  refuse_to_replace(named, output);
}

void protect_graph(const Arguments& arguments, const std::string& output) {
  const bool stream = output == "-" || output.starts_with("/dev/std") || output.starts_with("/dev/fd/");
  if (stream || arguments.has("force") || !holds_graph(output)) return;
  throw UsageError(
      fmt::format("{} exists and looks like a graph; write to another file, or add --force to replace it",
                  printable(output)));
}

Replacement::Replacement(const Arguments& arguments, std::string output)
    : arguments_(arguments), output_(std::move(output)) {
  const std::vector<std::string>& inputs = arguments.operands;
  if (output_ == "-" || arguments.has("force") || !is_regular_file(output_)) return;
  std::vector<std::string> all = inputs;
  all.push_back(output_);
  const bool in_order = ends_in_order(all);
  const Maker maker = maker_of(output_, arguments.words);
  if (maker == Maker::this_command || (maker == Maker::other_command && !in_order)) return;
  const bool like_inputs = std::ranges::any_of(
      inputs, [&](const std::string& input) { return folder_and_ending(input) == folder_and_ending(output_); });
  const bool namesake = last_name(output_) == last_name(inputs[0]);
  const bool like_part =
      inputs.size() > 1 && (like_inputs || (namesake && fnmatch(common_pattern(inputs).c_str(), output_.c_str(),
                                                                FNM_PATHNAME) == 0));
  if (!like_part && (!(in_order || like_inputs || namesake) || !holds_graph(output_))) return;

  // An earlier merge is in a form that has no parts, or else holds the arcs of its inputs.
  const auto is_earlier_merge = [&] {
    return maker != Maker::unknown || !is_edge_list(format_by_name(output_).value_or(Format::edge_list)) ||
           includes_part(output_, inputs[0], arguments.settings.load, arguments.settings.context);
  };
  if (like_part || (inputs.size() > 1 && in_order && is_whole_match(all) && !is_earlier_merge())) {
    throw UsageError(
        fmt::format("{} exists and looks like one more part; name the file to write last, or add --force to "
                    "replace this one",
                    printable(output_)));
  }

  // The name matches no pattern that ends in an ending, and is no part of a folder.
  namespace fs = std::filesystem;
  std::error_code failure;
  const fs::path old = fs::canonical(output_, failure);
  for (unsigned number = 1; kept_.empty() || fs::exists(fs::symlink_status(kept_, failure)); ++number)
    kept_ = fmt::format("{}.~{}~", output_, number);
  fs::create_hard_link(old, kept_, failure);
  if (failure) fs::copy_file(old, kept_, failure);
  if (failure) fail_on_file("keep the old file as", kept_, failure.value());
}

Replacement::~Replacement() {
  if (!kept_.empty()) std::remove(kept_.c_str());
}

void Replacement::finish() {
  const std::string kept = std::exchange(kept_, {});
  if (output_ != "-") mark_converted(output_, arguments_.words);
  if (kept.empty()) return;
  if (same_bytes(kept, output_)) return void(std::remove(kept.c_str()));
  arguments_.settings.context.notice(
      fmt::format("{} held another graph, which is kept as {}; --force keeps no copy", printable(output_),
                  printable(kept)));
}

}  // namespace hyperball::cli
