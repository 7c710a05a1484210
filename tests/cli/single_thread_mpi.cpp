// Loaded before an MPI library, this makes it one that allows no threads.
#include <mpi.h>

extern "C" [[gnu::visibility("default")]] int MPI_Init_thread(int* count, char*** words, int wanted,
                                                              int* provided) {
  const int status = PMPI_Init_thread(count, words, wanted, provided);
  *provided = MPI_THREAD_SINGLE;
  return status;
}
