// The instruction set and the threads that the passes run on.
#pragma once
#include <functional>
#include <string>
#include <vector>

#include "kernels.h"

namespace tailgauge {

// The kernels that this processor can run, best first.
std::vector<const Kernels*> supportedKernels();
const Kernels& kernels();
// The largest weight that 8-bit products take exactly here, or 0 where they are not fast.
int largestByteWeight();
void configure(const std::string& instructionSet, size_t threads);

// Calls work(0) … work(count - 1) on all threads. `work` must not throw. No thread outlives the call, so none
// spins against ONNX Runtime's.
void parallelFor(size_t count, size_t elementsEach, const std::function<void(size_t)>& work);

}  // namespace tailgauge
