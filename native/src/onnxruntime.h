// The part of ONNX Runtime's C API that the addon calls. Its npm package has the library but no header. The API is a
// table of functions that only ever grows at its end, so a function's place in `OrtApi` holds for every release.
#pragma once
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace tailgauge::ort {

// The table's version: that of release 1.23, which added the last function below.
constexpr uint32_t kApiVersion = 23;

struct Allocator;
struct CudaOptions;
struct Domain;
struct Env;
struct KernelContext;
struct KernelInfo;
struct MemoryInfo;
struct Options;
struct Session;
struct Shape;
struct Status;
struct Value;

enum ElementType : int { kFloat = 1, kUint8 = 2, kInt32 = 6, kBool = 9 };
enum Severity : int { kError = 3 };
constexpr int kInvalidArgument = 2, kDeviceAllocator = 0, kDefaultMemory = 0;

// `OrtCustomOp`, as far as version 16 goes.
struct CustomOp {
  uint32_t version;
  void* oldCreate;
  const char* (*name)(const CustomOp*);
  const char* (*provider)(const CustomOp*);
  ElementType (*inputType)(const CustomOp*, size_t);
  size_t (*inputCount)(const CustomOp*);
  ElementType (*outputType)(const CustomOp*, size_t);
  size_t (*outputCount)(const CustomOp*);
  void* oldCompute;
  void (*destroy)(void* kernel);
  int (*inputIsOptional)(const CustomOp*, size_t);
  int (*outputIsOptional)(const CustomOp*, size_t);
  int (*inputMemory)(const CustomOp*, size_t);
  void* ofVariadics[4];
  Status* (*create)(const CustomOp*, const void* api, const KernelInfo*, void** kernel);
  Status* (*compute)(void* kernel, KernelContext*);
};

// Loads the library, once. → its version
std::string load(const std::string& path);
// Each throws if the library is not loaded, or lacks it.
void* entry(size_t place);
void* exported(const char* name);
const Env* environment();
const MemoryInfo* hostMemory();
// Throws a failure's message.
void check(Status* status);

template <size_t Place, typename Result, typename... Parameters>
struct Function {
  Result operator()(Parameters... given) const {
    return reinterpret_cast<Result (*)(Parameters...)>(entry(Place))(given...);
  }
};

template <size_t Place, typename... Parameters>
struct Checked {
  void operator()(Parameters... given) const { check(Function<Place, Status*, Parameters...>{}(given...)); }
};

// One that gives its result through a last parameter.
template <size_t Place, typename Result, typename... Parameters>
struct Giving {
  Result operator()(Parameters... given) const {
    Result result{};
    Checked<Place, Parameters..., Result*>{}(given..., &result);
    return result;
  }
};

using Names = const char* const*;

constexpr Function<0, Status*, int, const char*> CreateStatus;
constexpr Function<2, const char*, const Status*> GetErrorMessage;
constexpr Giving<3, Env*, Severity, const char*> CreateEnv;
constexpr Checked<6, const Env*> DisableTelemetryEvents;
constexpr Giving<8, Session*, const Env*, const void*, size_t, const Options*> CreateSessionFromArray;
constexpr Checked<9, Session*, const void*, Names, const Value* const*, size_t, Names, size_t, Value**> Run;
constexpr Giving<10, Options*> CreateSessionOptions;
constexpr Checked<17, Options*> DisableMemPattern;
constexpr Checked<22, Options*, Severity> SetSessionLogSeverityLevel;
constexpr Checked<24, Options*, int> SetIntraOpNumThreads;
constexpr Giving<26, Domain*, const char*> CreateCustomOpDomain;
constexpr Checked<27, Domain*, const CustomOp*> CustomOpDomain_Add;
constexpr Checked<28, Options*, Domain*> AddCustomOpDomain;
constexpr Giving<48, Value*, Allocator*, const int64_t*, size_t, ElementType> CreateTensorAsOrtValue;
constexpr Giving<49, Value*, const MemoryInfo*, void*, size_t, const int64_t*, size_t, ElementType>
    CreateTensorWithDataAsOrtValue;
constexpr Giving<51, void*, const Value*> GetTensorMutableData;
constexpr Giving<60, ElementType, const Shape*> GetTensorElementType;
constexpr Giving<61, size_t, const Shape*> GetDimensionsCount;
constexpr Checked<62, const Shape*, int64_t*, size_t> GetDimensions;
constexpr Giving<64, size_t, const Shape*> GetTensorShapeElementCount;
constexpr Giving<65, Shape*, const Value*> GetTensorTypeAndShape;
constexpr Giving<69, MemoryInfo*, int, int> CreateCpuMemoryInfo;
constexpr Giving<71, const char*, const MemoryInfo*> MemoryInfoGetName;
constexpr Giving<85, float, const KernelInfo*, const char*> KernelInfoGetAttribute_float;
constexpr Giving<90, const Value*, const KernelContext*, size_t> KernelContext_GetInput;
constexpr Giving<91, Value*, KernelContext*, size_t, const int64_t*, size_t> KernelContext_GetOutput;
constexpr Checked<130, Options*, const char*, const char*> AddSessionConfigEntry;
constexpr Giving<131, Allocator*, const Session*, const MemoryInfo*> CreateAllocator;
constexpr Giving<194, const MemoryInfo*, const Value*> GetTensorMemoryInfo;
constexpr Checked<204, Options*, const CudaOptions*> SessionOptionsAppendExecutionProvider_CUDA_V2;
constexpr Giving<205, CudaOptions*> CreateCUDAProviderOptions;
constexpr Checked<206, CudaOptions*, Names, Names, size_t> UpdateCUDAProviderOptions;
constexpr Checked<216, Options*, const char*, Names, Names, size_t> SessionOptionsAppendExecutionProvider;
constexpr Checked<274, const KernelContext*, void (*)(void*, size_t), size_t, size_t, void*> KernelContext_ParallelFor;
constexpr Checked<380, const Session*, const MemoryInfo**, size_t> SessionGetMemoryInfoForInputs;

// Each calls its type's `Release…`.
template <typename T, size_t Place>
using Owned = std::unique_ptr<T, Function<Place, void, T*>>;
using OwnedStatus = Owned<Status, 93>;
using OwnedSession = Owned<Session, 95>;
using OwnedValue = Owned<Value, 96>;
using OwnedShape = Owned<Shape, 99>;
using OwnedOptions = Owned<Options, 100>;
using OwnedAllocator = Owned<Allocator, 132>;
using OwnedCudaOptions = Owned<CudaOptions, 208>;

}  // namespace tailgauge::ort
