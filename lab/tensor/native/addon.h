// Hands the loops of ../loops/loops.as to Node.
#include <node_api.h>
#include <sys/mman.h>
#include <thread>
#include <vector>

template <class... Types, size_t... I> static void call(void (*loop)(Types...), const double* numbers, std::index_sequence<I...>) {
#ifdef __SSE__
  // Numbers below 1e-38 count as 0, as in TensorFlow, since some processors take a hundred times longer over them.
  const auto mode = _mm_getcsr();
  _mm_setcsr(mode | 0x8040);
#endif
  loop(static_cast<Types>(numbers[I])...);
#ifdef __SSE__
  _mm_setcsr(mode);
#endif
}

/** Given several sets of arguments, one after another, it runs each on a thread of its own. */
template <class... Types> static void callAll(void (*loop)(Types...), const double* numbers, size_t count) {
  const auto run = [=](size_t first) { call(loop, numbers + first, std::index_sequence_for<Types...>()); };
  std::vector<std::thread> others;
  for (size_t first = sizeof...(Types); first < count; first += sizeof...(Types)) others.emplace_back(run, first);
  run(0);
  for (auto& other : others) other.join();
}

template <auto loop> static napi_value exported(napi_env env, napi_callback_info info) {
  size_t count = 0;
  napi_get_cb_info(env, info, &count, nullptr, nullptr, nullptr);
  std::vector<napi_value> values(count);
  std::vector<double> numbers(count);
  napi_get_cb_info(env, info, &count, values.data(), nullptr, nullptr);
  for (size_t i = 0; i < count; i++) napi_get_value_double(env, values[i], &numbers[i]);
  callAll(loop, numbers.data(), count);
  return nullptr;
}

static napi_value addressOf(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value value;
  void* data;
  napi_get_cb_info(env, info, &count, &value, nullptr, nullptr);
  size_t bytes;
  napi_get_arraybuffer_info(env, value, &data, &bytes);
#ifdef MADV_HUGEPAGE
  // With pages of 2 MB, a pass over a large tensor spends less time looking up addresses.
  if (bytes > 1 << 21) madvise((void*)((Int)data & ~4095), bytes, MADV_HUGEPAGE);
#endif
  napi_create_double(env, (Int)data, &value);
  return value;
}

/** Frees a buffer's memory now, where JavaScript would wait for its garbage collector. */
static napi_value release(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value buffer;
  napi_get_cb_info(env, info, &count, &buffer, nullptr, nullptr);
  napi_detach_arraybuffer(env, buffer);
  return nullptr;
}

NAPI_MODULE_INIT() {
  napi_value value;
  const std::pair<const char*, napi_callback> functions[] = {
    {"multiply", exported<multiply>}, {"combine", exported<combine>}, {"reduce", exported<reduce>},
    {"softmax", exported<softmax>}, {"addressOf", addressOf}, {"release", release},
  };
  for (const auto& [name, function] : functions) {
    napi_create_function(env, name, NAPI_AUTO_LENGTH, function, nullptr, &value);
    napi_set_named_property(env, exports, name, value);
  }
  napi_get_boolean(env, HAS_BFLOAT16, &value);
  napi_set_named_property(env, exports, "hasBfloat16", value);
  return exports;
}
