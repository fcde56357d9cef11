/* Times Intel's ISA-L on the codeword of CodingBenchmark, in MB/s of source: see docs/measurements/speed.md. */
#include <isa-l/erasure_code.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { PACKETS = 128, ROWS = 16, BYTES = 1316, ROUNDS = 30000 };

static unsigned char matrix[(PACKETS + ROWS) * PACKETS];
static unsigned char tables[32 * PACKETS * ROWS];
static unsigned char *shards[PACKETS + ROWS];

/* Mendcast's subsets differ each time, so it would pay for the tables in every round. */
static double speed(int with_tables) {
  clock_t start = clock();
  for (int round = 0; round < ROUNDS; round++) {
    if (with_tables || round == 0) {
      ec_init_tables(PACKETS, ROWS, matrix + PACKETS * PACKETS, tables);
    }
    ec_encode_data(BYTES, PACKETS, ROWS, tables, shards, shards + PACKETS);
  }
  return (double)ROUNDS * PACKETS * BYTES / 1e6 / ((double)(clock() - start) / CLOCKS_PER_SEC);
}

int main(void) {
  static unsigned char bytes[PACKETS + ROWS][BYTES];
  for (int shard = 0; shard < PACKETS + ROWS; shard++) {
    shards[shard] = bytes[shard];
    for (int i = 0; i < BYTES; i++) {
      bytes[shard][i] = (unsigned char)rand();
    }
  }
  gf_gen_cauchy1_matrix(matrix, PACKETS + ROWS, PACKETS);
  printf("%.0f MB/s with the set-up of its tables\n", speed(1));
  printf("%.0f MB/s without\n", speed(0));
  return 0;
}
