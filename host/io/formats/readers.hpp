// One reader for each format. Each adds what it finds to a draft.
#pragma once

#include <optional>
#include <string>

#include "host/io/bytes/text_input.hpp"
#include "host/io/columnar/columnar_file.hpp"
#include "host/io/draft/draft.hpp"
#include "host/io/formats/formats.hpp"
#include "host/io/formats/preamble.hpp"
#include "host/io/tables/layout.hpp"

namespace hyperball {

/// Edge lists and KONECT files, which may come in parts.
class EdgeListReader {
 public:
  EdgeListReader(Draft& draft, Parts& parts) : draft_(draft), parts_(parts) {}

  /// `delimiter` is the one that the options or the format's name ask for. False, with no row read, if the part
  /// turns out to be a matrix. `only_header` says that its one row is a header.
  bool read_part(TextInput& input, std::optional<char> delimiter, bool only_header);
  /// That of the last part.
  [[nodiscard]] std::optional<char> delimiter() const { return delimiter_; }
  /// Holds the rows of all parts against what their comments announced.
  void finish();

 private:
  void refuse_split_integers();

  Draft& draft_;
  Preamble announced_;
  Parts& parts_;
  char delimiter_ = ' ';
  std::string decimal_file_;  ///< The first part with an id such as 2.0.
};

void read_metis(TextInput& input, Draft& draft);
/// Whether the start of the file is METIS rather than an edge list. `named` says that its name suggests so.
bool looks_like_metis(TextInput& input, bool named);

void read_matrix_market(TextInput& input, Draft& draft);
void read_dimacs(TextInput& input, Draft& draft);
void read_pajek(TextInput& input, Draft& draft);
void read_gml(TextInput& input, Draft& draft);
void read_graphml(TextInput& input, Draft& draft);
void read_gexf(TextInput& input, Draft& draft);
void read_tntp(TextInput& input, Draft& draft);

// Without a delimiter, these find one.
void read_adjacency_lists(TextInput& input, std::optional<char> delimiter, Draft& draft);
void read_sif(TextInput& input, std::optional<char> delimiter, Draft& draft);
void read_edge_index(TextInput& input, std::optional<char> delimiter, Draft& draft);
void read_text_matrix(TextInput& input, std::optional<char> delimiter, Draft& draft);

// These are parts like those of an edge list, unless a matrix is `wanted`.
void read_columnar(ColumnarFile file, std::optional<Format> wanted, Parts& parts, Draft& draft);
void read_numpy(ByteSource& source, std::optional<Format> wanted, Parts& parts, Draft& draft);

/// `members` are those of the archive at `path`.
bool is_scipy_sparse(const std::string& path, std::span<const std::string> members);
void read_scipy_sparse(const std::string& path, Draft& draft);

void read_webgraph(const std::string& basename, Draft& draft);

}  // namespace hyperball
