#include "processor.h"

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <thread>

#if defined(_M_X64)
#include <intrin.h>
#elif defined(__x86_64__)
#include <cpuid.h>
#endif

namespace tailgauge {
namespace {

std::atomic<const Kernels*> chosen{nullptr};
std::atomic<size_t> threadCount{1};

// Below this many elements, starting a thread costs more than it saves.
constexpr size_t kElementsPerThread = 1 << 17;

}  // namespace

std::vector<const Kernels*> supportedKernels() {
  std::vector<const Kernels*> found;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
    found.push_back(&avx512);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) found.push_back(&avx2);
#elif defined(_M_X64)
  int basic[4], extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto has = [](unsigned long long word, unsigned long long bits) { return (word & bits) == bits; };
  const unsigned long long saved = has(basic[2], 1u << 27) ? _xgetbv(0) : 0;  // registers the system keeps
  if (has(saved, 0xE6) && has(static_cast<unsigned>(extended[1]), 0xC0030000u)) found.push_back(&avx512);
  if (has(saved, 0x06) && has(extended[1], 1u << 5) && has(basic[2], 1u << 12)) found.push_back(&avx2);
#endif
  found.push_back(&portable);
  return found;
}

int largestByteWeight() {
#if defined(__x86_64__) || defined(_M_X64)
  unsigned first[4] = {}, second[4] = {};
#if defined(_M_X64)
  __cpuidex(reinterpret_cast<int*>(first), 7, 0);
  __cpuidex(reinterpret_cast<int*>(second), 7, 1);
#else
  __get_cpuid_count(7, 0, &first[0], &first[1], &first[2], &first[3]);
  __get_cpuid_count(7, 1, &second[0], &second[1], &second[2], &second[3]);
#endif
  const Kernels* best = supportedKernels().front();
  const bool avx512Vnni = first[2] & (1u << 11), avxVnni = second[0] & (1u << 4);
  if (best == &portable) return 0;
  // Without VNNI, two products with inputs of up to 255 are summed in 16 bits, and would saturate.
  return (best == &avx512 ? avx512Vnni : avxVnni) ? 127 : 64;
#else
  return 127;
#endif
}

const Kernels& kernels() {
  if (!chosen) chosen = supportedKernels().front();
  return *chosen;
}

void configure(const std::string& instructionSet, size_t threads) {
  for (const Kernels* candidate : supportedKernels()) {
    if (instructionSet != candidate->name) continue;
    chosen = candidate;
    threadCount = std::max<size_t>(threads, 1);
    return;
  }
  throw std::invalid_argument("this processor cannot run " + instructionSet);
}

void parallelFor(size_t count, size_t elementsEach, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next{0};
  const auto drain = [&] {
    for (size_t i = next++; i < count; i = next++) work(i);
  };
  const size_t threads = std::min({threadCount.load(), count, count * elementsEach / kElementsPerThread});
  std::vector<std::thread> others;
  for (size_t i = 1; i < threads; i++) others.emplace_back(drain);
  drain();
  for (std::thread& other : others) other.join();
}

}  // namespace tailgauge
