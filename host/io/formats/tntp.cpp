// TNTP, the format of the Transportation Networks collection: lines of <KEY> value, and then a table of links.
// A line that starts with ~ is a comment, and the last one before the links names their columns.
#include "host/base/tokens.hpp"
#include "host/io/draft/numbered_rows.hpp"
#include "host/io/formats/arc_rows.hpp"
#include "host/io/formats/readers.hpp"

namespace hyperball {
namespace {

std::vector<std::string> link_fields(std::string_view line, char delimiter) {
  Records records(line.substr(0, line.find(';')), delimiter);
  records.next();
  std::vector<std::string> fields(records.fields().begin(), records.fields().end());
  std::erase(fields, "");
  return fields;
}

class TntpReader {
 public:
  TntpReader(TextInput& input, Draft& draft) : input_(input), draft_(draft), arcs_(input, draft) {}

  void read() {
    read_metadata();
    std::vector<Row> rows;
    while (rows.size() < Sample::enough_rows && next_link()) rows.push_back(link_);
    if (!rows.empty()) decide(rows);
    for (const Row& row : rows) take(row);
    while (next_link()) take(link_);
    require_announced(links_, draft_.arcs.size(), "links", input_, links_line_);
    draft_.doubt_last_line(input_);
    draft_.require_plausible(nodes_, input_.name());
    // A few networks have ids of their own.
    if (numbered_) draft_.ids.declare_range(1, checked_node_count(nodes_));
  }

 private:
  void read_metadata() {
    for (std::string key; key != "end of metadata";) {
      const std::optional<std::string_view> next = input_.read_line();
      if (!next)
        input_.fail_at(
            0,
            "the file has no line <END OF METADATA>; name the network file, which usually ends in _net.tntp");
      const std::string_view line = trimmed(*next);
      const std::size_t close = line.find('>');
      if (!line.starts_with('<') || close == std::string_view::npos) continue;
      key = lower_case(line.substr(1, close - 1));
      const std::optional<std::uint64_t> count = to_count(trimmed(line.substr(close + 1)));
      if (key == "number of nodes") nodes_ = count.value_or(0);
      if (key == "number of links" && count) std::tie(links_, links_line_) = std::pair(*count, input_.line());
      if (key == "first thru node" && count > 1U) draft_.last_zone = *count - 1;
    }
    if (links_line_ == 0)
      input_.fail_at(
          0,
          "this TNTP file states no number of links; name the network file, which usually ends in _net.tntp");
  }

  bool next_link() {
    while (const std::optional<std::string_view> next = input_.read_line()) {
      const std::string_view line = trimmed(*next);
      if (line.starts_with('~') && link_.line == 0) {
        const std::string_view names = trimmed(line.substr(1));
        header_ = link_fields(names, names.find('\t') != std::string_view::npos ? '\t' : ' ');
      }
      std::vector<std::string> fields = link_fields(line, ' ');
      if (line.starts_with('~') || fields.empty()) continue;
      link_ = {std::move(fields), input_.line(), {}};
      if (link_.line % (1U << 16U) == 0) draft_.context.progress({"reading", 0, {}, input_.share_read(), {}});
      return true;
    }
    return false;
  }

  void decide(std::span<const Row> rows) {
    if (!named_ends(header_)) header_ = {"init_node", "term_node", "capacity", "length", "free_flow_time"};
    header_.resize(std::max(header_.size(), rows[0].fields.size()));
    ReadingRequest request = reading_request(draft_);
    // The format fixes the columns, whatever they are called.
    if (request.columns.empty() && !request.attribute_told && header_.size() > 3)
      request.columns = {"1", "2", request.lengths ? "4" : "3"};
    reading_ = read_as_arcs(Evidence(input_, rows, header_, false), request);
    reading_.notable = reading_.notable || (request.keeps_weights && draft_.options.columns.empty());
    draft_.provenance.reading = "with " + reading_.summary;
    if (reading_.notable) draft_.remark(input_.located(0, "read with " + reading_.summary));
    adopt_reading(reading_, input_, header_, true, draft_);
  }

  void take(const Row& row) {
    for (const std::size_t end : {reading_.source, reading_.target}) {
      const std::optional<std::uint64_t> id = to_count(row[end]);
      if (!id) input_.fail_at(row.line, fmt::format("expected a node's number, not {}", in_quotes(row[end])));
      numbered_ = numbered_ && *id - 1 < nodes_;
    }
    const double weight = reading_.weight ? draft_.weight(row[*reading_.weight], input_, row.line) : 1;
    arcs_.add(row[reading_.source], row[reading_.target], weight, row.line);
    arcs_.flush();
  }

  TextInput& input_;
  Draft& draft_;
  ArcRows arcs_;
  std::uint64_t nodes_ = 0;
  std::uint64_t links_ = 0;
  std::uint64_t links_line_ = 0;
  bool numbered_ = true;
  std::vector<std::string> header_;
  Row link_;
  Reading reading_;
};

}  // namespace

void read_tntp(TextInput& input, Draft& draft) { TntpReader(input, draft).read(); }

}  // namespace hyperball
