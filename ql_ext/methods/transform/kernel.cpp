#include <ql_ext/methods/transform/kernel.hpp>
#include <ql_ext/math/quadrature/gausscollocation.hpp>
#include <ql_ext/math/vectortargets.hpp>
#include <algorithm>
#include <vector>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ql_ext/methods/transform/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// With a check at every access, clang takes many minutes over a sweep that is one function.
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#undef HWY_INLINE
#define HWY_INLINE inline
#endif
#endif

HWY_BEFORE_NAMESPACE();
namespace QuantLibExt::detail::kernel::HWY_NAMESPACE {

#include <ql_ext/methods/transform/complexlanes.inc>
#include <ql_ext/methods/transform/kernelflow.inc>
#include <ql_ext/methods/transform/kernelmoves.inc>
#include <ql_ext/methods/transform/kernelsweep.inc>
#include <ql_ext/methods/transform/kerneladjoint.inc>

    template <class Function>
    Function byLaw(const JumpLaw& law, Function none, Function exponentials, Function general) {
        if (law.general != nullptr)
            return general;
        return law.exponentials > 0 ? exponentials : none;
    }

    // Moves are not carried under a general law.
    template <std::size_t directions>
    auto blockWithMoves(const JumpLaw& law) {
        return law.exponentials > 0 ? &evaluateBlock<Law::Exponentials, true, directions> :
                                      &evaluateBlock<Law::None, true, directions>;
    }

    void
    evaluateAll(const Problem& problem, TransformSample* samples, std::size_t count, bool shifts) {
        auto block = shifts ? byLaw(problem.law, &evaluateBlock<Law::None, true>,
                                    &evaluateBlock<Law::Exponentials, true>,
                                    &evaluateBlock<Law::General, true>) :
                              byLaw(problem.law, &evaluateBlock<Law::None, false>,
                                    &evaluateBlock<Law::Exponentials, false>,
                                    &evaluateBlock<Law::General, false>);
        if (shifts && problem.directionCount > 0)
            block = problem.directionCount == 1 ? blockWithMoves<1>(problem.law) :
                                                  blockWithMoves<2>(problem.law);
        for (std::size_t k = 0; k < count; k += lanes)
            block(problem, samples + k, std::min(lanes, count - k));
    }

    void diagnoseAll(const Problem& problem,
                     const TransformSample* samples,
                     const double* weights,
                     std::size_t count,
                     PanelError* panels) {
        const auto block = byLaw(problem.law, &diagnoseBlock<Law::None>,
                                 &diagnoseBlock<Law::Exponentials>, &diagnoseBlock<Law::General>);
        for (std::size_t k = 0; k < count; k += lanes)
            block(problem, samples + k, weights + k, std::min(lanes, count - k), panels);
    }

    ParameterAdjoint adjointAll(const Problem& problem,
                                const TransformSample* samples,
                                const Complex* weights,
                                std::size_t count,
                                PointAdjoint* points,
                                double* kicks) {
        const auto block = byLaw(problem.law, &adjointBlock<Law::None>,
                                 &adjointBlock<Law::Exponentials>, &adjointBlock<Law::General>);
        std::vector<double> trace(2 * lanes * problem.panelCount);
        ParameterAdjoint parameters;
        for (std::size_t k = 0; k < count; k += lanes)
            block(problem, samples + k, weights + k, std::min(lanes, count - k),
                  {points, kicks, &parameters}, trace.data());
        return parameters;
    }

}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace QuantLibExt::detail::kernel {

    HWY_EXPORT(evaluateAll);
    HWY_EXPORT(diagnoseAll);
    HWY_EXPORT(adjointAll);

    void
    evaluate(const Problem& problem, TransformSample* samples, std::size_t count, bool shifts) {
        HWY_DYNAMIC_DISPATCH(evaluateAll)(problem, samples, count, shifts);
    }

    void diagnose(const Problem& problem,
                  const TransformSample* samples,
                  const double* weights,
                  std::size_t count,
                  PanelError* panels) {
        HWY_DYNAMIC_DISPATCH(diagnoseAll)(problem, samples, weights, count, panels);
    }

    ParameterAdjoint adjoint(const Problem& problem,
                             const TransformSample* samples,
                             const Complex* weights,
                             std::size_t count,
                             PointAdjoint* points,
                             double* kicks) {
        return HWY_DYNAMIC_DISPATCH(adjointAll)(problem, samples, weights, count, points, kicks);
    }

}
#endif
