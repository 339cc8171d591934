#include "onnxruntime.h"

#include <mutex>

#include "arrays.h"

#if defined(_WIN32)
#include <windows.h>

#include <filesystem>
#include <system_error>
#else
#include <dlfcn.h>
#endif

namespace tailgauge::ort {
namespace {

struct ApiBase {
  void* const* (*table)(uint32_t version);
  const char* (*version)();
};

// None is ever released: sessions may outlive the addon's statics.
void* library = nullptr;
void* const* table = nullptr;
const Env* env = nullptr;
const MemoryInfo* host = nullptr;

void* open(const std::string& path) {
#if defined(_WIN32)
  // The libraries that it needs lie beside it.
  void* opened = LoadLibraryExW(std::filesystem::u8path(path).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (!opened) throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), path);
#else
  void* opened = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (!opened) throw std::runtime_error(dlerror());
#endif
  return opened;
}

}  // namespace

void* exported(const char* name) {
  require(library, "ONNX Runtime is not loaded");
#if defined(_WIN32)
  void* found = reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
#else
  void* found = dlsym(library, name);
#endif
  require(found, std::string("this build of ONNX Runtime has no ") + name);
  return found;
}

std::string load(const std::string& path) {
  static std::mutex loading;
  const std::lock_guard<std::mutex> lock(loading);
  if (!library) library = open(path);
  const ApiBase* base = reinterpret_cast<const ApiBase* (*)()>(exported("OrtGetApiBase"))();
  if (!host) {
    table = base->table(kApiVersion);
    require(table, std::string("ONNX Runtime ") + base->version() + " is too old");
    env = CreateEnv(kError, "tailgauge");
    DisableTelemetryEvents(env);
    host = CreateCpuMemoryInfo(kDeviceAllocator, kDefaultMemory);
  }
  return base->version();
}

void* entry(size_t place) {
  require(table, "ONNX Runtime is not loaded");
  return table[place];
}

const Env* environment() { return env; }

const MemoryInfo* hostMemory() { return host; }

void check(Status* status) {
  const OwnedStatus failure(status);
  if (failure) throw std::runtime_error(GetErrorMessage(status));
}

}  // namespace tailgauge::ort
