#include "tests/support/data.hpp"

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace hyperball::test {

std::string source_path(const std::string& name) { return HYPERBALL_SOURCE_DIR "/" + name; }

std::string data_path(const std::string& name) {
  const char* folder = std::getenv("HYPERBALL_TEST_DATA");
  return (folder != nullptr ? folder : source_path("../shared/data")) + "/" + name;
}

bool have_data() {
  if (std::filesystem::is_directory(data_path(""))) return true;
  std::puts("SKIPPED: the public graphs are not there");
  return false;
}

std::string read_file(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TempFolder::TempFolder() : root_(std::filesystem::temp_directory_path() / "hyperball-test-XXXXXX") {
  if (mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot create " + root_);
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(root_, ignored);
}

std::string TempFolder::write(const std::string& name, std::string_view content) const {
  std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
  return path(name);
}

}  // namespace hyperball::test
