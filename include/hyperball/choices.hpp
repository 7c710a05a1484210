// Typed forms of the options that are strings. Each converts to its string, and so goes wherever that does:
//
//   load.format = graph_formats::graphml;
//   options.discount = Discount::power(2);
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hyperball {

template <class Kind>
struct Choice {
  std::string_view name;

  operator std::string() const { return std::string(name); }
  bool operator==(const Choice&) const = default;
};

/// For `LoadOptions::format`, and for the `format` of `save_graph`, `convert_graph` and `generate_file`.
using GraphFormat = Choice<struct OfGraphs>;

namespace graph_formats {

// These can be written too.
inline constexpr GraphFormat edge_list{"edgelist"}, csv{"csv"}, tsv{"tsv"}, matrix_market{"mtx"},
    metis{"metis"}, stored{"hbg"}, json_lines{"jsonl"};

inline constexpr GraphFormat dimacs{"dimacs"}, graphml{"graphml"}, gml{"gml"}, pajek{"pajek"}, gexf{"gexf"},
    tntp{"tntp"}, adjacency_lists{"adjlist"}, sif{"sif"}, matrix{"matrix"}, edge_index{"edgeindex"},
    parquet{"parquet"}, arrow{"arrow"}, numpy{"npy"}, scipy{"npz"}, webgraph{"webgraph"};

}  // namespace graph_formats

/// For the `format` of `Output`.
using TableFormat = Choice<struct OfTables>;

namespace table_formats {

inline constexpr TableFormat tsv{"tsv"}, csv{"csv"}, json{"json"}, numpy{"npy"}, parquet{"parquet"},
    feather{"feather"}, common_crawl{"commoncrawl"}, json_lines{"jsonl"};

}  // namespace table_formats

/// For `CentralityOptions::discount`: what a node at the distance d adds.
class Discount {
 public:
  static Discount log() { return Discount("log"); }  ///< 1 / log2(d + 1)
  static Discount quadratic() { return Discount("quadratic"); }
  static Discount power(double exponent);                    ///< 1 / d^exponent
  static Discount exponential(double base);                  ///< base^d
  static Discount table(const std::vector<double>& values);  ///< For d = 1, 2, ..., and 0 beyond.

  operator std::string() const { return text_; }

 private:
  explicit Discount(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

/// For an entry of `LoadOptions::columns`, where a name stands for itself.
struct ColumnNumber {
  std::uint64_t from_one;

  operator std::string() const { return std::to_string(from_one); }
};

}  // namespace hyperball
