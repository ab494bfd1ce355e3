// One row of tools/bench's table: the same work done by ferry and by its floor.
//
//     const ferry::bench::Pair burst{"A PI burst", with_ferry, "a bare copy", with_copy, 1.5};
//
// Each side is an ordinary Google Benchmark function, in which one iteration is the work once. It
// is called for each of many short repetitions, so keep a costly set-up in a static. After its loop
// it checks that the work was done, with `require`.
#ifndef FERRY_TOOLS_BENCHMARKS_PAIR_HH
#define FERRY_TOOLS_BENCHMARKS_PAIR_HH

#include <benchmark/benchmark.h>

#include <functional>
#include <string>

namespace ferry::bench {

using Side = std::function<void(benchmark::State &)>;

struct Pair {
    // `target` is the most that ferry's time may be, as a multiple of the floor's. Give
    // `iterations` when they differ in cost, as frames do, so that both sides run the same ones.
    Pair(const std::string &work, Side ferry, const std::string &floor_name, Side floor,
         double target, benchmark::IterationCount iterations = 0) {
        benchmark::AddCustomContext("floor of " + work, floor_name);
        benchmark::AddCustomContext("target of " + work, std::to_string(target));
        for (auto *side :
             {benchmark::RegisterBenchmark((work + "/ferry").c_str(), std::move(ferry)),
              benchmark::RegisterBenchmark((work + "/floor").c_str(), std::move(floor))}) {
            if (iterations != 0) {
                side->Iterations(iterations);
            }
        }
    }
};

// Fails the whole run with `otherwise`: the time of work that went wrong means nothing.
inline void require(benchmark::State &state, bool holds, const char *otherwise) {
    if (!holds) {
        state.SkipWithError(otherwise);
    }
}

} // namespace ferry::bench

#endif
