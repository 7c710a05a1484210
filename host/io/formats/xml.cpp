#include "host/io/formats/xml.hpp"

#include <expat.h>

#include <new>

#include "host/base/tokens.hpp"
#include "host/io/bytes/encodings.hpp"

namespace hyperball {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

int code_page(void* /*unused*/, const XML_Char* name, XML_Encoding* encoding) {
  if (!is_one_of(lower_case(name),
                 {"windows-1252", "cp1252", "latin1", "latin-1", "latin_1", "iso8859-1", "ascii"}))
    return XML_STATUS_ERROR;
  *encoding = {};
  for (unsigned byte = 0; byte < 256; ++byte)
    encoding->map[byte] = static_cast<int>(windows_1252_character(static_cast<unsigned char>(byte)));
  return XML_STATUS_OK;
}

/// Python takes several spellings of UTF-8, and writes down the one that it was given.
bool declares_utf8(std::string_view text) {
  std::string declaration = lower_case(text.substr(0, std::min<std::size_t>(text.find("?>"), 200)));
  std::erase_if(declaration,
                [](char c) { return std::string_view("-_ '\"").find(c) != std::string_view::npos; });
  return declaration.find("encoding=utf8") != std::string::npos;
}

}  // namespace

std::optional<std::string_view> XmlAttributes::operator[](std::string_view wanted) const {
  for (const char** pair = pairs; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == wanted) return pair[1];
  }
  return std::nullopt;
}

std::string_view xml_root(std::string_view text) {
  for (std::size_t place = 0; (place = text.find('<')) != std::string_view::npos;) {
    text.remove_prefix(place + 1);
    if (!text.starts_with('?') && !text.starts_with('!'))
      return local_name(text.substr(0, text.find_first_of(" \t\r\n/>")));
    if (text.starts_with("!--")) text.remove_prefix(std::min(text.find("-->"), text.size()));
  }
  return {};
}

/// An exception must not pass through Expat's C frames.
template <class Step>
void XmlReader::guarded(void* self, Step step) {
  auto& reader = *static_cast<XmlReader*>(self);
  try {
    if (!reader.failure_) step(reader);
  } catch (...) {
    reader.failure_ = std::current_exception();
    XML_StopParser(reader.parser_, XML_FALSE);
  }
}

void XmlReader::listen() {
  XML_SetUserData(parser_, this);
  XML_SetElementHandler(
      parser_,
      [](void* self, const XML_Char* name, const XML_Char** pairs) {
        guarded(self, [&](XmlReader& reader) { reader.enter(local_name(name), {pairs}); });
      },
      [](void* self, const XML_Char*) {
        guarded(self, [](XmlReader& reader) {
          if (--reader.depth_ > 0) reader.end();
        });
      });
  XML_SetCharacterDataHandler(parser_, [](void* self, const XML_Char* text, int length) {
    guarded(self, [&](XmlReader& reader) { reader.characters({text, static_cast<std::size_t>(length)}); });
  });
  XML_SetStartDoctypeDeclHandler(
      parser_, [](void* self, const XML_Char*, const XML_Char*, const XML_Char*, int has_subset) {
        guarded(self, [&](XmlReader& reader) {
          if (has_subset != 0) reader.fail("entity and other declarations are not read; remove the DOCTYPE");
        });
      });
  XML_SetUnknownEncodingHandler(parser_, code_page, nullptr);
}

void XmlReader::enter(std::string_view name, XmlAttributes attributes) {
  if (depth_ == limits::nesting)
    fail(fmt::format("elements are nested deeper than the limit of {}", limits::nesting));
  if (depth_++ > 0) return start(name, attributes);
  if (name != root_)
    fail(fmt::format("this is XML with the root {}, not {}; export the graph as GraphML or GEXF",
                     in_quotes(name), title_));
}

void XmlReader::parse(const Context& context) {
  // Expat takes white space before the XML declaration for an error.
  const std::size_t indent = input.ahead().find_first_not_of(" \t\r\n");
  const std::string_view blank = input.ahead().substr(0, indent);
  input.skip(blank.size(), static_cast<std::uint64_t>(std::count(blank.begin(), blank.end(), '\n')));
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(
      XML_ParserCreate(input.marked() || declares_utf8(input.ahead()) ? "UTF-8" : nullptr), XML_ParserFree);
  parser_ = parser.get();
  if (parser_ == nullptr) throw std::bad_alloc();
  listen();

  std::uint64_t fed = 0;
  for (bool last = false; !last;) {
    const std::string_view piece = input.ahead(1U << 20U);
    last = piece.empty();
    const XML_Status status = XML_Parse(parser_, piece.data(), static_cast<int>(piece.size()), last ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) {
      if (last) fail("the XML is cut short");
      const XML_Error code = XML_GetErrorCode(parser_);
      const bool encoding = code == XML_ERROR_INVALID_TOKEN || code == XML_ERROR_UNKNOWN_ENCODING ||
                            code == XML_ERROR_INCORRECT_ENCODING;
      fail(fmt::format("bad XML: {}{}", XML_ErrorString(code),
                       encoding ? "; if the file is in another encoding, save it as UTF-8" : ""));
    }
    input.skip(piece.size(), 0);
    fed += piece.size();
    if (fed - static_cast<std::uint64_t>(std::max<XML_Index>(XML_GetCurrentByteIndex(parser_), 0)) >
        limits::line_bytes)
      fail(fmt::format("a tag or comment is longer than the limit of {}", byte_size(limits::line_bytes)));
    context.progress({"reading", 0, {}, input.share_read(), {}});
  }
}

std::string_view XmlReader::required(std::string_view element, XmlAttributes attributes,
                                     std::string_view name) const {
  const std::optional<std::string_view> value = attributes[name];
  if (!value) fail(fmt::format("the <{}> has no {}", element, name));
  return *value;
}

std::uint64_t XmlReader::line() const { return input.line() + XML_GetCurrentLineNumber(parser_); }

}  // namespace hyperball
