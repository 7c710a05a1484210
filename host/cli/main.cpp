// The hyperball command.
#include <cstdio>

#include "host/cli/process.hpp"
#include "host/cli/run.hpp"

int main(int argc, char** argv) {
  hyperball::cli::prepare_process();
  const hyperball::cli::Outcome outcome = hyperball::cli::run(argc, argv);
  std::fputs(outcome.error.c_str(), stderr);
  return outcome.status;
}
