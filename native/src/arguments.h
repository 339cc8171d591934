// The named arguments of a call from JavaScript. Every buffer's type and length is checked here.
#pragma once
#include <napi.h>

#include <cstdint>
#include <string>
#include <vector>

#include "arrays.h"

namespace tailgauge {

class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& call) : Arguments(call[0]) {}

  explicit Arguments(Napi::Value named) {
    require(named.IsObject(), "expected an object of named arguments");
    object_ = named.As<Napi::Object>();
  }

  Napi::Value operator[](const char* name) const { return object_.Get(name); }

  bool has(const char* name) const { return !object_.Get(name).IsUndefined(); }

  double number(const char* name) const {
    const Napi::Value value = object_.Get(name);
    require(value.IsNumber(), std::string(name) + " must be a number");
    return value.As<Napi::Number>().DoubleValue();
  }

  size_t count(const char* name) const {
    const double value = number(name);
    require(value >= 1 && value <= INT32_MAX, std::string(name) + " must be a positive count");
    return static_cast<size_t>(value);
  }

  std::vector<Arguments> list(const char* name) const {
    require(object_.Get(name).IsArray(), std::string(name) + " must be a list");
    const auto items = object_.Get(name).As<Napi::Array>();
    std::vector<Arguments> found;
    for (uint32_t i = 0; i < items.Length(); i++) found.emplace_back(items.Get(i));
    return found;
  }

  std::string text(const char* name) const { return object_.Get(name).ToString(); }

  template <typename T>
  Span<T> array(const char* name) const {
    const Napi::Value value = object_.Get(name);
    require(value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == typeOf(T{}),
            std::string(name) + " is not a typed array of the right kind");
    auto typed = value.As<Napi::TypedArrayOf<T>>();
    return {typed.Data(), typed.ElementLength()};
  }

  template <typename T>
  Span<T> array(const char* name, size_t size) const {
    const Span<T> found = array<T>(name);
    require(found.size == size, std::string(name) + " must have " + std::to_string(size) + " elements");
    return found;
  }

  template <typename T>
  Matrix<T> matrix(const char* name, size_t columns) const {
    const Span<T> found = array<T>(name);
    require(columns > 0 && found.size % columns == 0,
            std::string(name) + " must be whole rows of " + std::to_string(columns));
    return {found.data, found.size / columns, columns};
  }

  template <typename T>
  Matrix<T> matrix(const char* name, size_t rows, size_t columns) const {
    return {array<T>(name, rows * columns).data, rows, columns};
  }

 private:
  static napi_typedarray_type typeOf(float) { return napi_float32_array; }
  static napi_typedarray_type typeOf(double) { return napi_float64_array; }
  static napi_typedarray_type typeOf(int32_t) { return napi_int32_array; }
  static napi_typedarray_type typeOf(uint8_t) { return napi_uint8_array; }

  Napi::Object object_;
};

}  // namespace tailgauge
