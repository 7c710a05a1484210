// Text and numbers as they appear on the page.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace hyperball::page {

/// A user's text, as markup that shows it. It is cut short after about `most` bytes of markup, which is what
/// bounds the size of the page.
std::string escaped(std::string_view text, std::size_t most = 320);

/// `digits` significant digits: "12,340", "0.0123", "1.23×10⁻⁵". Whole numbers below 10¹² keep every digit.
std::string number(double value, int digits = 4);
/// As short as possible, for an axis: "500", "10⁶", "2×10⁻⁵".
std::string tick_text(double value);

// These stand before a value.
constexpr std::string_view roughly = "≈&nbsp;";
constexpr std::string_view at_least = "≥&nbsp;";
constexpr std::string_view at_most = "≤&nbsp;";

/// "± 0.12", set back. Nothing for an absent or zero error.
std::string plus_minus(std::optional<double> error);

/// A cell with a user's name for a node. Only a long word that is no number may break.
std::string name_cell(std::string_view name);

// The arguments of these are markup.
/// An entry of a list of facts.
std::string fact(std::string_view term, std::string_view value, std::string_view meaning);
/// It scrolls if its numbers leave it too wide.
std::string table_of(std::string_view head, std::string_view rows);
std::string figure(std::string_view title, std::string_view body, std::string_view caption);

}  // namespace hyperball::page
