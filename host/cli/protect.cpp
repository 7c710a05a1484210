#include "host/cli/protect.hpp"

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

static fs::path folder_of(const fs::path& path) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(path, ignored).parent_path(), ignored);
}

/// Whether a pattern such as *.txt or */edges.txt would match both.
static bool are_alike(const std::string& one, const std::string& other) {
  return folder_of(one) == folder_of(other)
             ? last_ending(one) == last_ending(other) && format_ending(one) == format_ending(other)
             : last_name(one) == last_name(other) &&
                   folder_of(one).parent_path() == folder_of(other).parent_path();
}

/// Whether the pattern * would match just the inputs and the output.
static bool fill_their_folder(const std::vector<std::string>& inputs, const std::string& output) {
  std::error_code ignored;
  const auto is_shown = [](const fs::directory_entry& entry) {
    return !entry.path().filename().string().starts_with('.');
  };
  const auto is_beside = [&](const std::string& input) { return folder_of(input) == folder_of(output); };
  return std::ranges::all_of(inputs, is_beside) &&
         std::count_if(fs::directory_iterator(folder_of(output), ignored), {}, is_shown) ==
             std::ssize(inputs) + 1;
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
  std::error_code failure;
  if (output_ == "-" || arguments.has("force") || !is_regular_file(output_) || fs::is_empty(output_, failure))
    return;
  // A shell sorts the matches of a pattern, by its own locale.
  const bool sorts_last = inputs.back() < output_ || lower_case(inputs.back()) < lower_case(output_);
  const Maker maker = maker_of(output_, arguments.words);
  if (maker == Maker::this_command || (maker == Maker::other_command && !sorts_last)) return;

  // An earlier merge is in a form that has no parts, or else holds the arcs of its inputs.
  const auto is_earlier_merge = [&] {
    return maker != Maker::unknown || !is_edge_list(format_by_name(output_).value_or(Format::edge_list)) ||
           includes_part(output_, inputs[0], arguments.settings.load, arguments.settings.context);
  };
  const auto is_alike = [&](const std::string& input) { return are_alike(input, output_); };
  if (inputs.size() > 1 && (std::ranges::any_of(inputs, is_alike) ||
                            (sorts_last && fill_their_folder(inputs, output_) && !is_earlier_merge()))) {
    throw UsageError(
        fmt::format("{} exists and looks like one more part; name the file to write last, or add --force to "
                    "replace this one",
                    printable(output_)));
  }

  // The name matches no pattern that ends in an ending, and is no part of a folder.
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
