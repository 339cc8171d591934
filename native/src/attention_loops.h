// The kernels of attention. They take kKeys keys at a time, so that a query or a sum is loaded once for all of them.
#pragma once
#include "loops.h"

namespace tailgauge {
namespace {

// Part of the rows from `first` on. Past the end, the last stands in.
struct Block {
  const float* row[kKeys];

  Block(const float* const* rows, size_t first, size_t n, size_t offset) {
    for (size_t k = 0; k < kKeys; k++) row[k] = rows[first + k < n ? first + k : n - 1] + offset;
  }

  // A text's keys may lie anywhere, so the processor cannot guess which it will need.
  void prefetch([[maybe_unused]] size_t at) const {
#if defined(__GNUC__)
#pragma GCC unroll 4
    for (size_t k = 0; k < kKeys; k++) __builtin_prefetch(row[k] + at);
#endif
  }
};

inline void dots(float* into, const float* query, const Block& keys, size_t size) {
  float lanes[kKeys][kLanes] = {};
  size_t i = 0;
  for (; i + kLanes <= size; i += kLanes) {
#pragma GCC unroll 4
    for (size_t k = 0; k < kKeys; k++) {
#pragma omp simd
      for (size_t j = 0; j < kLanes; j++) lanes[k][j] += query[i + j] * keys.row[k][i + j];
    }
  }
  float quarters[kKeys][4];
#pragma GCC unroll 4
  for (size_t k = 0; k < kKeys; k++)
    for (size_t j = 0; j < 4; j++)
      quarters[k][j] = (lanes[k][j] + lanes[k][j + 8]) + (lanes[k][j + 4] + lanes[k][j + 12]);
  for (size_t k = 0; k < kKeys; k++) into[k] = (quarters[k][0] + quarters[k][1]) + (quarters[k][2] + quarters[k][3]);
  for (; i < size; i++)
    for (size_t k = 0; k < kKeys; k++) into[k] += query[i] * keys.row[k][i];
}

// Calls use(head, first, block) for each head and each block of its group's rows.
template <typename Use>
inline void byBlocks(const float* const* rows, const Heads& heads, size_t n, Use use) {
  const size_t groups = heads.groups, inGroup = heads.inGroup, size = heads.size;
  for (size_t first = 0; first < n; first += kKeys) {
    for (size_t group = 0; group < groups; group++) {
      const Block block(rows, first, n, group * size), later(rows, first + 2 * kKeys, n, group * size);
      for (size_t at = 0; at < size; at += kLanes) later.prefetch(at);
      for (size_t head = group * inGroup; head < (group + 1) * inGroup; head++) use(head, first, block);
    }
  }
}

void score(Scores scores, const float* queries, const float* const* keys, const Heads& heads, float scale, size_t n) {
  const size_t size = heads.size;
  byBlocks(keys, heads, n, [=](size_t head, size_t first, const Block& block) {
    float found[kKeys];
    dots(found, queries + head * size, block, size);
    for (size_t k = 0; k < kKeys; k++) scores.data[head * scores.columns + first + k] = scale * found[k];
  });
}

void mix(float* into, Scores weights, const float* const* values, const Heads& heads, size_t n) {
  const size_t size = heads.size;
  memset(into, 0, heads.groups * heads.inGroup * size * sizeof(float));
  byBlocks(values, heads, n, [=](size_t head, size_t first, const Block& block) {
    const float* own = weights.data + head * weights.columns + first;
    const float a = own[0], b = own[1], c = own[2], d = own[3];
    const float *w = block.row[0], *x = block.row[1], *y = block.row[2], *z = block.row[3];
    float* sums = into + head * size;
#pragma omp simd
    for (size_t i = 0; i < size; i++) sums[i] += a * w[i] + b * x[i] + c * y[i] + d * z[i];
  });
}

void maskedSoftmax(float* x, const float* mask, size_t n) {
  float lanes[kLanes], most = -INFINITY, total = 0;
  const auto eachLane = [&](auto work) {
    for (size_t i = 0; i < n; i += kLanes) {
#pragma omp simd
      for (size_t j = 0; j < kLanes; j++) work(x[i + j], mask[i + j], lanes[j]);
    }
  };
  for (float& lane : lanes) lane = -INFINITY;
  eachLane([](float& score, float hiding, float& lane) {
    score = hiding ? -INFINITY : score;
    lane = score > lane ? score : lane;
  });
  for (float lane : lanes) most = lane > most ? lane : most;
  for (float& lane : lanes) lane = 0;
  // A weight that is smaller could make a product subnormal, which is slow.
  eachLane([=](float& score, float, float& lane) {
    lane += score = static_cast<float>(wideExp(score - most + (score - most < -60.0f ? -INFINITY : 0.0f)));
  });
  for (float lane : lanes) total += lane;
  eachLane([scale = 1 / total](float& score, float, float&) { score *= scale; });
}

}  // namespace
}  // namespace tailgauge
