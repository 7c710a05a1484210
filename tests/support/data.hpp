// Files for tests: the public graphs, and folders that clean up after themselves.
#pragma once

#include <string>
#include <string_view>

namespace hyperball::test {

/// Whether the folder $HYPERBALL_TEST_DATA is there. If not, the test is reported as skipped, whatever it has
/// checked. So call this first, and return.
bool have_data();
std::string data_path(const std::string& name);
/// A path in the project's tree.
std::string source_path(const std::string& name);

std::string read_file(const std::string& path);

class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  [[nodiscard]] std::string path(const std::string& name = {}) const { return root_ + "/" + name; }
  /// Writes a file and returns its path.
  std::string write(const std::string& name, std::string_view content) const;

 private:
  std::string root_;
};

}  // namespace hyperball::test
