#include "host/io/tables/column_choice.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/tokens.hpp"

namespace hyperball {
namespace {

/// What a word in a name says about its column.
enum class Sense { none, filler, length, unit, amount, count, text, code, place, clock, limit, property };

struct Vocabulary {
  Sense sense;
  std::string_view words;
};

// Where several lengths compete, the earlier line wins.
constexpr Vocabulary vocabulary[] = {
    {Sense::length, "length lengths len leng lengte laenge longueur"},
    {Sense::length, "distance distances dist"},
    {Sense::length, "cost costs impedance"},
    {Sense::length, "time traveltime"},
    {Sense::length, "duration"},
    {Sense::length, "latency delay"},
    {Sense::unit,
     "m km mi ft meter meters metre metres kilometers kilometres mile miles feet s ms sec secs seconds mins "
     "minutes hours"},
    {Sense::filler,
     "edge link arc segment seg road street way route path travel total shape geom geometry st in of attr "
     "properties data"},
    {Sense::amount,
     "weight weights value amount score strength flow volume capacity similarity rating probability "
     "confidence correlation"},
    {Sense::count, "count counts cnt n num freq frequency"},
    {Sense::text, "label name title"},
    {Sense::code,
     "id ids key code no nr number index idx type class kind category mode level layer flag status rank "
     "priority "
     "version seq sequence order osmid fid gid oid objectid uuid zip postcode fips namespace port line "
     "community cluster group"},
    {Sense::place,
     "lat lon lng long latitude longitude x y z coord easting northing elevation altitude bearing angle "
     "heading"},
    {Sense::clock,
     "departure arrival dep arr start end created updated timestamp date datetime ts epoch year month day hour "
     "since at birthday birth born dob"},
    {Sense::limit, "max min maximum minimum limit reverse"},
    {Sense::property, "lanes speed maxspeed kph kmh mph width height grade slope oneway pvalue pval fdr"},
};

/// The word's line in the vocabulary, or the number of lines.
std::size_t line_of(std::string_view word) {
  const auto lists = [&](const Vocabulary& line) {
    const std::vector<std::string_view> words = split_at(line.words, ' ');
    return std::ranges::find(words, word) != words.end();
  };
  return static_cast<std::size_t>(std::ranges::find_if(vocabulary, lists) - std::begin(vocabulary));
}

/// Also parts words that are run together, as in tripduration and bikeid.
std::vector<std::string> parted_words(std::string_view name) {
  std::vector<std::string> words;
  for (std::string& word : words_of(name)) {
    for (const std::string_view end : {"length", "distance", "duration", "cost", "id"}) {
      if (word.size() < end.size() + 4 || !word.ends_with(end) || line_of(word) < std::size(vocabulary))
        continue;
      words.push_back(word.substr(0, word.size() - end.size()));
      word = end;
    }
    words.push_back(std::move(word));
  }
  return words;
}

class Name {
 public:
  explicit Name(std::string_view name) : topic(topic_of(name)) {
    const std::vector<std::string> words = parted_words(name);
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (is_integer(words[i])) continue;
      const std::size_t line = line_of(words[i]);
      Sense sense = line < std::size(vocabulary) ? vocabulary[line].sense : Sense::none;
      // As in time_min and number_of_trips.
      if (words[i] == "min" && i > 0) sense = Sense::unit;
      if (i == 0 && (words[i] == "number" || (is_one_of(words[i], {"no", "nr"}) && words.size() > 1)))
        sense = Sense::count;
      // As in trips_per_day and p_value.
      if (i > 0 && words[i - 1] == "per") sense = Sense::count;
      if (i > 0 && words[i] == "value" && is_one_of(words[i - 1], {"p", "q"})) sense = Sense::property;
      if (sense == Sense::length) rank = std::min(rank, 2 * line + (words.size() > 1 ? 1 : 0));
      if (sense != Sense::unit) stem += words[i];
      senses_.push_back(sense);
    }
  }

  [[nodiscard]] bool has(std::initializer_list<Sense> senses) const {
    return std::ranges::find_first_of(senses_, senses) != senses_.end();
  }
  [[nodiscard]] bool has_only(std::initializer_list<Sense> senses) const {
    return std::ranges::all_of(senses_, [&](Sense sense) { return std::ranges::count(senses, sense) > 0; });
  }
  /// The last word says what a column is: zone_id is an id, and id_count a count.
  [[nodiscard]] bool is_code() const {
    return is_bookkeeping(topic) || topic == Topic::type ||
           (!senses_.empty() && senses_.back() == Sense::code) ||
           (has({Sense::code}) && !has({Sense::length, Sense::amount, Sense::count, Sense::text}));
  }

  Topic topic;
  std::size_t rank = 2 * line_of("m");  ///< Among lengths. One word goes before the same among others.
  std::string stem;                     ///< Without any unit.

 private:
  std::vector<Sense> senses_;
};

struct Score {
  enum Level { ruled_out, possible, hinted, plain };
  Level level = ruled_out;
  std::size_t rank = 0;  ///< Within a level, the lower the better.
  std::string stem{};
};

Score score_length(const Name& name) {
  if (name.has({Sense::place, Sense::clock, Sense::limit, Sense::property, Sense::count, Sense::text}) &&
      name.topic != Topic::weight)
    return {name.has({Sense::length}) && !name.has({Sense::clock, Sense::text, Sense::property})
                ? Score::possible
                : Score::ruled_out};
  if (name.has({Sense::length, Sense::unit})) {
    if (name.has_only({Sense::length, Sense::unit, Sense::filler})) return {Score::plain, name.rank, name.stem};
    if (name.has({Sense::length})) return {Score::hinted, name.rank};
  }
  return name.topic == Topic::weight || name.has({Sense::unit}) ? Score{Score::hinted, name.rank + 1}
                                                                : Score{Score::possible};
}

/// A name tells its node from most others.
Score score_name(std::string_view text, const ColumnFacts* facts, std::size_t rows) {
  const Name name(text);
  if (const std::optional<std::size_t> rank = label_rank(text)) return {Score::plain, *rank};
  if (is_bookkeeping(name.topic) || text.starts_with(':') || text.starts_with('~')) return {};
  const std::size_t rank = name.has({Sense::text}) ? 1 : 2;
  if (facts == nullptr) return {Score::possible, rank};
  if (facts->numbers) return {rank == 1 ? Score::possible : Score::ruled_out, 3};
  if (2 * facts->values.size() > rows) return {Score::hinted, rank};
  return {name.is_code() ? Score::ruled_out : Score::possible, rank};
}

Score score(Need need, std::string_view text, const ColumnFacts* facts) {
  const Name name(text);
  const std::optional<std::size_t> rank = weight_rank(text);
  if (rank && need != Need::length) return {Score::plain, *rank};
  // A jaccard_index is no code.
  if (name.is_code() && !(facts != nullptr && facts->fractions && has_word(text, "index"))) return {};
  Score found{Score::possible};
  if (need == Need::length) {
    if (text.size() > 1 || rank) found = score_length(name);
    found.rank += rank.value_or(0);
  } else if (name.has({Sense::length, Sense::amount, Sense::count}) &&
             !name.has({Sense::clock, Sense::limit})) {
    found.level = need == Need::weight ? Score::hinted : Score::possible;
  } else if (name.has({Sense::place, Sense::clock})) {
    return {};
  } else if (name.has({Sense::property})) {
    found.rank = 1;
  }
  if (facts == nullptr) return found;
  // A bad value under a telling name is for the reader to report.
  const bool told = found.level > Score::possible;
  if (facts->words || (facts->times && (!told || has_word(text, "time"))) ||
      (!told && (!facts->numbers || facts->least < 0)))
    return {};
  return found;
}

Verdict judge(std::span<const std::size_t> columns, std::span<const Score> scores) {
  Verdict verdict;
  if (scores.empty()) return verdict;
  const Score best =
      std::ranges::min(scores, {}, [](const Score& one) { return std::pair(-one.level, one.rank); });
  for (std::size_t i = 0; i < scores.size() && best.level != Score::ruled_out; ++i) {
    const bool equal = scores[i].level == best.level && scores[i].rank == best.rank;
    // As name_length beside distance.
    const bool outranks = scores[i].level == Score::hinted && scores[i].rank < best.rank;
    // As length_m and length_ft.
    const bool repeats = equal && best.level == Score::plain && verdict.winner && scores[i].stem == best.stem;
    if (equal && !repeats) verdict.winner = columns[i];
    if ((equal && !repeats) || outranks) verdict.contenders.push_back(columns[i]);
  }
  verdict.named = best.level > Score::possible;
  if (verdict.contenders.size() == 1) {
    verdict.contenders.clear();
  } else {
    verdict.winner.reset();
  }
  return verdict;
}

/// Whether the two hold the same kind of text, as URLs do.
bool start_alike(const ColumnFacts& one, const ColumnFacts& other) {
  const std::string_view start = one.values.begin()->substr(0, 4);
  const auto fits = [&](std::string_view value) { return value.starts_with(start); };
  return one.words && start.size() == 4 && std::ranges::all_of(one.values, fits) &&
         std::ranges::all_of(other.values, fits);
}

bool are_same(const Evidence& table, Ends ends) {
  return table.rows.size() > 2 &&
         std::ranges::all_of(table.rows, [&](const Row& row) { return row[ends.first] == row[ends.second]; });
}

/// Nodes recur in both of their columns, or at least look alike. Negative if these two cannot be ends.
/// With `gaps`, rows may lack them.
int kinship(const Evidence& table, Ends ends, bool gaps = false) {
  const ColumnFacts& source = table[ends.first];
  const ColumnFacts& target = table[ends.second];
  const auto holds_ids = [&](const ColumnFacts& column) {
    return (column.complete || gaps) && !column.fractions && !column.times;
  };
  if (source.values.empty() || target.values.empty() || !holds_ids(source) || !holds_ids(target) ||
      source.integers != target.integers)
    return -1;
  if (are_same(table, ends)) return -1;
  return table.overlap(ends.first, ends.second) > 0 ? 2 : start_alike(source, target) ? 1 : 0;
}

}  // namespace

Verdict choose_column(Need need, const Evidence& table, std::span<const std::size_t> columns) {
  std::vector<Score> scores;
  for (const std::size_t column : columns) {
    const ColumnFacts* facts =
        column < Evidence::examined_columns && !table.rows.empty() ? &table[column] : nullptr;
    scores.push_back(need == Need::node_name ? score_name(table.header[column], facts, table.rows.size())
                                             : score(need, table.header[column], facts));
  }
  if (scores.empty()) return {};
  // Most tables have what matters next to the ids.
  if (need == Need::node_name && scores[0].level == Score::hinted) scores[0].rank = 0;
  Verdict verdict = judge(columns, scores);
  const bool hint_decides = verdict.named && std::ranges::count(scores, Score::plain, &Score::level) == 0;
  const bool third_may = columns[0] == 2 && scores[0].level == Score::possible && scores[0].rank == 0;
  if (need != Need::weight || !hint_decides || !third_may) return verdict;
  // As passengers before distance.
  if (verdict.winner && names_lengths(table.header[*verdict.winner])) return {columns[0], {}};
  if (verdict.winner) verdict.contenders = {*std::exchange(verdict.winner, std::nullopt)};
  verdict.contenders.insert(verdict.contenders.begin(), columns[0]);
  return verdict;
}

Verdict choose_attribute(Need need, std::span<const std::string> names) {
  std::vector<Score> scores;
  for (const std::string& name : names) scores.push_back(score(need, name, nullptr));
  std::vector<std::size_t> places(names.size());
  std::iota(places.begin(), places.end(), 0);
  Verdict verdict = judge(places, scores);
  if (verdict.winner && !verdict.named) verdict.contenders = {*std::exchange(verdict.winner, std::nullopt)};
  return verdict;
}

bool names_lengths(std::string_view name) {
  return Name(name).has({Sense::length}) && score(Need::length, name, nullptr).level >= Score::hinted;
}

EndsVerdict challenge_ends(const Evidence& table, Ends usual, bool named) {
  const std::size_t width = std::min(table.header.size(), Evidence::examined_columns);
  if (width < 2 || table.rows.empty()) return {};
  const int own = kinship(table, usual);
  const auto is_key = [&](std::size_t column) {
    return column < width && table[column].distinct &&
           (Name(table.header[column]).is_code() || table[column].topic == Topic::node ||
            table[column].topic == Topic::label);
  };
  const bool suspect = own < 0 || is_key(usual.first) || is_key(usual.second);
  const bool repeated = are_same(table, usual);
  const Pairing own_pairing = std::max(usual.first, usual.second) < width
                                  ? pairing_of(table.header[usual.first], table.header[usual.second])
                                  : Pairing::none;

  EndsVerdict verdict;
  std::pair<int, Pairing> best{0, Pairing::none};
  for (std::size_t source = 0; source < width; ++source) {
    for (std::size_t target = 0; target < width; ++target) {
      const Ends ends{source, target};
      if (source == target || ends == usual) continue;
      const Pairing pairing = pairing_of(table.header[source], table.header[target]);
      if (ends == Ends(usual.second, usual.first) && (named || pairing < Pairing::directed)) continue;
      const bool amends = source == usual.first || target == usual.second || source == usual.second;
      const auto describes = [&](std::size_t column) {
        return Name(table.header[column]).has({Sense::place, Sense::length, Sense::amount, Sense::count}) ||
               table[column].topic == Topic::time;
      };
      const int kin = describes(source) || describes(target)
                          ? -1
                          : kinship(table, ends, !named && pairing >= Pairing::directed);
      // Two small numbers, such as lanes and a class, share values by chance.
      const bool recur = source < target && table.overlap(source, target) >= 0.5 &&
                         table.overlap(target, source) >= 0.5 &&
                         table[source].values.size() >= std::max<std::size_t>(3, table.rows.size() / 4);
      // So do two answers, or the start and end of a shift. Such a pair must be many nodes, or be called so.
      const bool weak = pairing < Pairing::directed || has_word(table.header[target], "end");
      const bool many = table[source].values.size() >= std::max<std::size_t>(8, table.rows.size() / 4);
      if (!named && weak && !amends && pairing > Pairing::none && !many && !repeated &&
          !Name(table.header[target]).is_code() && !has_word(table.header[target], "node"))
        continue;
      const bool challenges = named                          ? pairing == Pairing::plain && amends && kin > own
                              : pairing >= Pairing::directed ? kin >= 0 && (amends || suspect || kin > own)
                              : pairing > Pairing::none ? (kin > std::max(own, 0) && (amends || suspect)) ||
                                                              (kin == 2 && suspect && pairing > own_pairing)
                                                        : kin == 2 && own < 2 && suspect && recur && !amends;
      if (!challenges || std::pair(kin, pairing) < best) continue;
      if (std::pair(kin, pairing) > best) verdict.contenders.clear();
      best = {kin, pairing};
      verdict.contenders.push_back(ends);
    }
  }
  if (verdict.contenders.size() != 1) return verdict;
  const Ends ends = verdict.contenders[0];
  const bool amends = ends.first == usual.first || ends.first == usual.second || ends.second == usual.second;
  const bool told = best.second >= Pairing::directed || (best.second == Pairing::loose && best.first > 0) ||
                    (best.second == Pairing::numbered && best.first == 2 && suspect && (amends || repeated));
  if (told && (amends || (suspect && best.first > own))) verdict = {ends, {}};
  return verdict;
}

}  // namespace hyperball
