#include "host/cli/protect.hpp"

#include <fnmatch.h>
#include <glob.h>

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

namespace fs = std::filesystem;

static fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

/// The narrowest pattern with at most one * in each folder's or file's name; empty if the paths differ in
/// depth.
static std::string common_pattern(const std::vector<std::string>& paths) {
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
      while (!names[level].starts_with(start)) start.remove_suffix(1);
      while (!names[level].ends_with(end)) end.remove_prefix(1);
      shortest = std::min(shortest, names[level].size());
      alike = alike && names[level] == first[level];
    }
    while (start.size() + end.size() > shortest) end.remove_prefix(1);
    if (level > 0) pattern += '/';
    for (const char letter : start) pattern.append(1, '\\') += letter;
    if (!alike) pattern += '*';
    for (const char letter : end) pattern.append(1, '\\') += letter;
  }
  return pattern;
}

/// Whether one pattern would have given just these paths.
static bool is_whole_match(std::vector<std::string> paths, const std::string& last) {
  paths.push_back(last);
  glob_t matches{};
  glob(common_pattern(paths).c_str(), 0, nullptr, &matches);
  const std::size_t found = matches.gl_pathc;
  globfree(&matches);
  return found == paths.size();
}

bool same_place(const std::string& a, const std::string& b) {
  return a == b || (!resolved(a).empty() && resolved(a) == resolved(b));
}

void protect_inputs(const Arguments& arguments, const std::string& output) {
  const Settings& settings = arguments.settings;
  std::vector<std::string> named = settings.load.labels;
  named.insert(named.end(), {settings.node_weights_file, settings.preference_file, settings.nodes_file,
                             settings.sources_file, settings.targets_file, settings.demand_file});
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
  // A shell sorts the matches of a pattern, by its own locale.
  const bool sorts_last = inputs.back() < output_ || lower_case(inputs.back()) < lower_case(output_);
  const Maker maker = maker_of(output_, arguments.words);
  if (maker == Maker::this_command || (maker == Maker::other_command && !sorts_last)) return;

  // An earlier merge is in a form that has no parts, or else holds the arcs of its inputs.
  const auto is_earlier_merge = [&] {
    return maker != Maker::unknown || !is_edge_list(format_by_name(output_).value_or(Format::edge_list)) ||
           includes_part(output_, inputs[0], arguments.settings.load, arguments.settings.context);
  };
  // As *.txt or */edges.txt would make it.
  const auto is_alike = [&](const std::string& input) {
    return resolved(fs::path(input).replace_filename(".")) == resolved(fs::path(output_).replace_filename("."))
               ? last_ending(input) == last_ending(output_) && format_ending(input) == format_ending(output_)
               : last_name(input) == last_name(output_) &&
                     fnmatch(common_pattern(inputs).c_str(), output_.c_str(), FNM_PATHNAME) == 0;
  };
  if (inputs.size() > 1 && (std::ranges::any_of(inputs, is_alike) ||
                            (sorts_last && is_whole_match(inputs, output_) && !is_earlier_merge()))) {
    throw UsageError(
        fmt::format("{} exists and looks like one more part; name the file to write last, or add --force to "
                    "replace this one",
                    printable(output_)));
  }

  std::error_code failure;
  if (fs::is_empty(output_, failure)) return;
  const fs::path old = fs::canonical(output_, failure);
  // The name matches no pattern that ends in an ending, and is no part of a folder.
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
      fmt::format("{} held something else, which is kept as {}; --force keeps no copy", printable(output_),
                  printable(kept)));
}

}  // namespace hyperball::cli
