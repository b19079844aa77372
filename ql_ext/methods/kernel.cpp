#include <ql_ext/methods/kernel.hpp>
#include <ql_ext/math/gausscollocation.hpp>
#include <ql_ext/math/vectortargets.hpp>
#include <algorithm>
#include <vector>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ql_ext/methods/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace QuantLibExt::detail::kernel::HWY_NAMESPACE {

#include <ql_ext/methods/complexlanes.inc>

    enum class Law { None, Exponentials, General };

    //! A quantity and its derivative to all vols at once.
    struct Shifted {
        C value, shift;
    };

    //! psi(A) and its derivative.
    struct Psi {
        C value, slope;
    };

    template <class T>
    using PerPoint = std::array<T, GaussCollocation::maxOrder>;

    HWY_NOINLINE Psi generalPsi(const JumpLaw& law, const C& a) {
        const Scalars arguments = scalars(a);
        Scalars values, slopes;
        for (std::size_t i = 0; i < lanes; ++i)
            law.general(law.context, arguments[i], values[i], slopes[i]);
        return {vector(values), vector(slopes)};
    }

    // With A = lambda / q, the division by 1 + mean A need not wait for the one by q.
    HWY_INLINE Psi
    exponentialPsi(double probability, double mean, const C& a, const C& lambda, const C& q) {
        const C ratio = lambda * reciprocal(mulAdd(lambda, mean, q));
        const double scale = probability * mean * mean;
        return {a * scale * ratio, mulAdd(ratio, -mean * scale, 2.0 * scale) * ratio};
    }

    template <Law law>
    HWY_INLINE Psi psi(const JumpLaw& jumps, const C& a, const C& lambda, const C& q) {
        if constexpr (law == Law::None) {
            return {zero(), zero()};
        } else if constexpr (law == Law::General) {
            return generalPsi(jumps, a);
        } else {
            const Psi up = exponentialPsi(jumps.probabilities[0], jumps.means[0], a, lambda, q);
            if (jumps.exponentials == 1)
                return up;
            const Psi down = exponentialPsi(jumps.probabilities[1], jumps.means[1], a, lambda, q);
            return {up.value + down.value, up.slope + down.slope};
        }
    }

    HWY_INLINE C denominator(const Flow& flow, const C& lambda) {
        return mulAdd(lambda, flow.spread, flow.growth);
    }

    HWY_INLINE C denominatorShift(const Flow& flow, const Shifted& lambda) {
        return mulAdd(lambda.value, flow.spreadShift, lambda.shift * flow.spread);
    }

    HWY_INLINE Shifted carry(const Flow& flow, const Shifted& lambda) {
        const C inverse = reciprocal(denominator(flow, lambda.value)), a = lambda.value * inverse;
        return {a, (lambda.shift - a * denominatorShift(flow, lambda)) * inverse};
    }

    HWY_INLINE bool hasSource(const Problem& problem, const Panel& panel) {
        return panel.density != 0.0 || problem.intensityPerPrice != 0.0;
    }

    //! Lambda at the points and the early end of a panel with a source.
    struct Collocated {
        PerPoint<Shifted> atPoints;
        Shifted atEnd;
        //! The square of the source's strength over the panel; large if the iteration failed.
        V stiffness;
    };

    template <Law law>
    HWY_NOINLINE void collocate(const Problem& problem,
                                const Panel& panel,
                                const C& z,
                                const Shifted& late,
                                Collocated& out) {
        const GaussCollocation& rule = gaussCollocations()[panel.order];
        const Point* points = problem.points + panel.firstPoint;
        const double h = panel.length, feedback = -problem.intensityPerPrice;
        for (std::size_t i = 0; i < panel.order; ++i)
            out.atPoints[i] = late;
        out.atEnd = late;
        V moved = splat(0.0);
        for (int iteration = 0; iteration < 40; ++iteration) {
            PerPoint<Shifted> rates{};
            out.stiffness = splat(0.0);
            for (std::size_t j = 0; j < panel.order; ++j) {
                const Flow& flow = points[j].flow;
                const C q = denominator(flow, out.atPoints[j].value);
                Shifted source = {z * panel.density, zero()};
                V strength = splat(0.0);
                if (feedback != 0.0) {
                    const Shifted a = carry(flow, out.atPoints[j]);
                    const Psi jump = psi<law>(problem.law, a.value, out.atPoints[j].value, q);
                    source = {mulAdd(jump.value, feedback, source.value),
                              jump.slope * a.shift * feedback};
                    strength = norm(jump.slope * (feedback * h));
                }
                strength =
                    hn::MulAdd(size(source.value),
                               splat(2.0 * h * panel.flow.spread / panel.flow.growth), strength);
                out.stiffness = hn::Max(out.stiffness, strength);
                const C scaled = q * (h / flow.growth);
                rates[j] = {source.value * q * scaled,
                            mulAdd(source.value * 2.0, denominatorShift(flow, out.atPoints[j]),
                                   source.shift * q) *
                                scaled};
            }
            const C before = out.atEnd.value;
            for (std::size_t i = 0; i <= panel.order; ++i) {
                const GaussCollocation::Row& row = i < panel.order ? rule.running[i] : rule.weights;
                Shifted& target = i < panel.order ? out.atPoints[i] : out.atEnd;
                target = late;
                for (std::size_t j = 0; j < panel.order; ++j)
                    target = {mulAdd(rates[j].value, row[j], target.value),
                              mulAdd(rates[j].shift, row[j], target.shift)};
            }
            moved = size(out.atEnd.value - before) /
                    (size(out.atEnd.value) + size(late.value) + splat(tiny));
            if (iteration > 0 && hn::AllFalse(d, hn::Gt(moved, splat(2e-15))))
                return;
        }
        out.stiffness = hn::IfThenElse(hn::Lt(moved, splat(1e-13)), out.stiffness,
                                       hn::Max(splat(16.0), out.stiffness));
    }

    /* n Gauss points miss a double pole at 1/r panel lengths by about pi n (r/4)^(2n) of the
       integral. Where r is large, the points miss most of the integral as well. */
    HWY_INLINE V quadratureError(V integral, V rSquared, std::size_t order) {
        const V ratio = hn::Min(rSquared * splat(1.0 / 16.0), splat(1.0));
        V error = hn::MulAdd(integral, rSquared, integral) * splat(8.0 * double(order));
        for (std::size_t i = 0; i < order; ++i)
            error = error * ratio;
        return error;
    }

    //! The backward pass for one vector of z.
    template <bool shifts>
    struct Sweep {
        C z;
        Shifted lambda;
        C pricePart, jumpPart, shift;
        V error, leastDenominator, leastExponent, greatestExponent;
        // Of the last panel: its error, and the square of r without the jump law's share.
        V panelError, flowChange;

        HWY_INLINE void start(const Problem& problem, const C& nodes) {
            z = nodes;
            lambda = {splat(problem.terminal), zero()};
            pricePart = jumpPart = shift = zero();
            error = leastExponent = greatestExponent = splat(0.0);
            leastDenominator = splat(1.0);
        }

        template <Law law>
        HWY_INLINE void watch(const C& a) {
            if constexpr (!shifts && law != Law::None) {
                leastExponent = hn::Min(leastExponent, a.re);
                greatestExponent = hn::Max(greatestExponent, a.re);
            }
        }

        // Returns psi'(A).
        template <Law law, bool sourced>
        HWY_INLINE C
        add(const Problem& problem, const Point& point, const Shifted& local, C& price, C& jumps) {
            const Shifted a = carry(point.flow, local);
            const double perVol = point.weight * point.volatility * point.forward;
            const double diffusion = 0.5 * perVol * point.volatility;
            const C aSquared = square(a.value);
            const Psi jump =
                psi<law>(problem.law, a.value, local.value, denominator(point.flow, local.value));
            C response = a.value * (2.0 * diffusion);
            if (!shifts && problem.fromFloor)
                price = mulAdd(a.value,
                               -point.weight * (problem.speed * point.forward +
                                                problem.jumpMean * point.intensity),
                               price);
            else
                price = mulAdd(aSquared, diffusion, price);
            if constexpr (law != Law::None) {
                double arrivals = point.weight * point.intensity;
                jumps = mulAdd(jump.value, arrivals, jumps);
                if constexpr (sourced) {
                    const double byPrice = point.weight * point.forward * problem.intensityPerPrice;
                    price = mulAdd(jump.value, byPrice, price);
                    arrivals += byPrice;
                }
                response = mulAdd(jump.slope, arrivals, response);
            }
            if constexpr (shifts)
                shift = mulAdd(response, a.shift, mulAdd(aSquared, perVol, shift));
            watch<law>(a.value);
            return jump.slope;
        }

        template <Law law, bool sourced>
        HWY_INLINE void
        integrate(const Problem& problem, const Panel& panel, const Collocated* solved) {
            const Point* points = problem.points + panel.firstPoint;
            // First the step that the next panel waits for.
            const Shifted early = carry(panel.flow, sourced ? solved->atEnd : lambda);
            C price = zero(), jumps = zero();
            const C firstSlope = add<law, sourced>(
                problem, points[0], sourced ? solved->atPoints[0] : lambda, price, jumps);
            C lastSlope = firstSlope;
            for (std::size_t i = 1; i < panel.order; ++i)
                lastSlope = add<law, sourced>(problem, points[i],
                                              sourced ? solved->atPoints[i] : lambda, price, jumps);
            pricePart = pricePart + price;
            jumpPart = jumpPart + jumps;

            const Flow& flow = panel.flow;
            const C late = lambda.value;
            const V layer = norm(late) * splat(flow.spread * flow.spread);
            const V room = hn::Min(norm(denominator(flow, late)), splat(flow.growth * flow.growth));
            V smooth = splat(panel.change * panel.change);
            if constexpr (sourced) {
                smooth = smooth + solved->stiffness;
                lambda = solved->atEnd;
            }
            if constexpr (!shifts)
                leastDenominator = hn::Min(leastDenominator, denominator(flow, lambda.value).re);
            lambda = early;
            watch<law>(late);
            watch<law>(lambda.value);

            flowChange = layer / room + smooth;
            V change = flowChange;
            if constexpr (law != Law::None) {
                // One division for both ratios: the kernel's speed is that of its divisions.
                const V scale = hn::MulAdd(hn::Min(norm(firstSlope), norm(lastSlope)), splat(0.5),
                                           splat(0.25 * problem.law.meanSquare));
                change =
                    hn::Max(layer * scale, norm(lastSlope - firstSlope) * room) / (room * scale) +
                    smooth;
                // A source can carry A past the scale of the jumps before the first point.
                if constexpr (sourced)
                    change = hn::Max(change, norm(lambda.value - late) /
                                                 (hn::Min(norm(lambda.value), norm(late)) +
                                                  splat(0.25 / problem.law.meanSquare)));
            }
            panelError = quadratureError(size(price) + size(jumps), change, panel.order);
            error = error + panelError;
        }

        HWY_INLINE void kick(const Panel& panel) {
            lambda.value = mulAdd(z, panel.kick, lambda.value);
        }

        template <Law law>
        HWY_INLINE void cross(const Problem& problem, const Panel& panel) {
            if (law != Law::None && !panel.jumps) {
                crossWith<Law::None>(problem, panel);
                return;
            }
            crossWith<law>(problem, panel);
        }

        template <Law law>
        HWY_INLINE void crossWith(const Problem& problem, const Panel& panel) {
            if (hasSource(problem, panel)) {
                // Copies, so that this object's address is not taken and it can stay in registers.
                Collocated solved{};
                const C nodes = z;
                const Shifted late = lambda;
                collocate<law>(problem, panel, nodes, late, solved);
                integrate<law, true>(problem, panel, &solved);
            } else {
                integrate<law, false>(problem, panel, nullptr);
            }
        }
    };

    // A short block repeats its last z.
    HWY_INLINE C loadNodes(const TransformSample* samples, std::size_t count) {
        Scalars z;
        for (std::size_t i = 0; i < lanes; ++i)
            z[i] = samples[std::min(i, count - 1)].z;
        return vector(z);
    }

    template <Law law, bool shifts>
    void evaluateBlock(const Problem& problem, TransformSample* samples, std::size_t count) {
        Sweep<shifts> sweep{};
        sweep.start(problem, loadNodes(samples, count));
        for (std::size_t p = problem.panelCount; p-- > 0;) {
            sweep.kick(problem.panels[p]);
            sweep.template cross<law>(problem, problem.panels[p]);
        }
        if (problem.fromFloor)
            sweep.pricePart = mulAdd(sweep.lambda.value, -problem.spot, sweep.pricePart);
        const Scalars price = scalars(sweep.pricePart), jumps = scalars(sweep.jumpPart);
        const Scalars shift = scalars(sweep.shift), initial = scalars(sweep.lambda.value);
        const Reals error = reals(sweep.error), least = reals(sweep.leastDenominator);
        const Reals low = reals(sweep.leastExponent), high = reals(sweep.greatestExponent);
        for (std::size_t i = 0; i < count; ++i) {
            samples[i].value = price[i] + jumps[i];
            samples[i].error = error[i];
            samples[i].extras = {price[i], shift[i], initial[i]};
            samples[i].exists =
                least[i] > 0.0 && (law == Law::None ||
                                   (low[i] > problem.law.lowest && high[i] < problem.law.highest));
        }
    }

    template <Law law>
    void diagnoseBlock(const Problem& problem,
                       const TransformSample* samples,
                       const double* weights,
                       std::size_t count,
                       PanelError* panels) {
        Reals padded{};
        std::copy_n(weights, count, padded.begin());
        const V weight = vector(padded);
        Sweep<false> sweep{};
        sweep.start(problem, loadNodes(samples, count));
        for (std::size_t p = problem.panelCount; p-- > 0;) {
            const Panel& panel = problem.panels[p];
            sweep.kick(panel);
            const V late = size(sweep.lambda.value);
            const auto alive = hn::And(hn::IsFinite(late), hn::Gt(weight, splat(0.0)));
            sweep.cross<law>(problem, panel);
            // An overflow is the mesh's fault only where the flow is unresolved.
            const V overflow = hn::IfThenZeroElse(hn::Lt(sweep.flowChange, splat(1.0)), splat(1.0));
            const V error = hn::IfThenElse(hn::IsFinite(sweep.panelError),
                                           hn::Min(sweep.panelError, splat(1.0)), overflow);
            const V weighted = hn::IfThenElseZero(alive, weight * error);
            const V worst = hn::MaxOfLanes(d, weighted);
            const auto matters = hn::And(alive, hn::Ge(weighted, worst * splat(0.1)));
            if (hn::GetLane(worst) > 0.1 * panels[p].error)
                panels[p].layer =
                    std::max(panels[p].layer,
                             hn::GetLane(hn::MaxOfLanes(d, hn::IfThenElseZero(matters, late))) *
                                 panel.flow.spread / panel.flow.growth);
            panels[p].error += total(weighted);
        }
    }

    /* M(u) is the derivative of L to a kick of A at time u; F - M is the mean price under the
       measure that z tilts. M runs forwards from zero. Across a panel it is carried as
       N = M dA/dLambda, the derivative to Lambda. */
    template <Law law>
    struct AdjointSweep {
        C z, weight, m;
        PerPoint<C> a, toM, gain, feedback, n;
        PerPoint<Psi> jump;

        HWY_INLINE void
        prepare(const Problem& problem, const Panel& panel, std::size_t i, const C& lambda) {
            const Point& point = problem.points[panel.firstPoint + i];
            const C q = denominator(point.flow, lambda), inverse = reciprocal(q);
            a[i] = lambda * inverse;
            jump[i] = psi<law>(problem.law, a[i], lambda, q);
            toM[i] = square(q) * (1.0 / point.flow.growth);
            const C response =
                mulAdd(jump[i].slope, point.intensity + problem.intensityPerPrice * point.forward,
                       a[i] * (point.volatility * point.volatility * point.forward));
            gain[i] = response * square(inverse) * weight * (point.flow.growth * panel.length);
            if (hasSource(problem, panel)) {
                const C source =
                    mulAdd(jump[i].value, -problem.intensityPerPrice, z * panel.density);
                feedback[i] = mulAdd(jump[i].slope, -problem.intensityPerPrice,
                                     source * q * (2.0 * point.flow.spread / point.flow.growth)) *
                              panel.length;
            }
        }

        // Takes M from the panel's early end to its late one, and leaves N at its points.
        HWY_INLINE void integrate(const Panel& panel, const C& early, bool sourced) {
            const GaussCollocation& rule = gaussCollocations()[panel.order];
            PerPoint<C> rates{};
            for (std::size_t j = 0; j < panel.order; ++j)
                rates[j] = gain[j];
            for (int iteration = 0; iteration < 40; ++iteration) {
                const C before = m;
                m = early;
                for (std::size_t j = 0; j < panel.order; ++j)
                    m = mulAdd(rates[j], rule.weights[j], m);
                for (std::size_t i = 0; i < panel.order; ++i) {
                    n[i] = m;
                    for (std::size_t j = 0; j < panel.order; ++j)
                        n[i] = mulAdd(rates[j], -rule.running[i][j], n[i]);
                }
                if (!sourced || (iteration > 0 &&
                                 hn::AllFalse(d, hn::Gt(size(m - before), size(m) * splat(1e-14)))))
                    return;
                for (std::size_t j = 0; j < panel.order; ++j)
                    rates[j] = mulAdd(n[j], feedback[j], gain[j]);
            }
        }

        HWY_INLINE void
        report(const Problem& problem, const Panel& panel, std::size_t i, PointAdjoint& out) const {
            const Point& point = problem.points[panel.firstPoint + i];
            const C local = n[i] * toM[i], tilted = weight * point.forward - local,
                    aSquared = square(a[i]);
            const double volSquared = point.volatility * point.volatility,
                         perPrice = problem.intensityPerPrice;
            const double variance = 0.5 * total(realProduct(aSquared, tilted));
            double intensity = 0.0, jumpScale = 0.0;
            if constexpr (law != Law::None) {
                intensity = total(realProduct(jump[i].value, weight));
                jumpScale = total(realProduct(a[i] * jump[i].slope,
                                              mulAdd(tilted, perPrice, weight * point.intensity)));
            }
            out.variance += variance;
            out.decay -= total(realProduct(a[i], local));
            out.intensity += intensity;
            out.jumpScale += jumpScale;
            if (!problem.proportional) {
                out.logForward +=
                    point.forward * (0.5 * volSquared * total(realProduct(aSquared, weight)) +
                                     perPrice * intensity);
                return;
            }
            // In units of F, a higher forward is a lower vol, a smaller jump and a greater weight.
            out.logForward -= volSquared * variance + jumpScale;
            if (hasSource(problem, panel))
                out.logForward += total(realProduct(jump[i].value * perPrice, tilted) +
                                        realProduct(z * panel.density, local));
        }
    };

    template <Law law>
    void adjointBlock(const Problem& problem,
                      const TransformSample* samples,
                      const Complex* weights,
                      std::size_t count,
                      PointAdjoint* points,
                      double* kicks,
                      double* trace) {
        AdjointSweep<law> sweep{};
        Scalars padded{};
        std::copy_n(weights, count, padded.begin());
        sweep.z = loadNodes(samples, count);
        sweep.weight = vector(padded);
        sweep.m = zero();

        Collocated solved{};
        Shifted lambda = {splat(problem.terminal), zero()};
        for (std::size_t p = problem.panelCount; p-- > 0;) {
            const Panel& panel = problem.panels[p];
            lambda = {mulAdd(sweep.z, panel.kick, lambda.value), zero()};
            store(lambda.value, trace + 2 * lanes * p);
            if (hasSource(problem, panel)) {
                collocate<law>(problem, panel, sweep.z, lambda, solved);
                lambda = solved.atEnd;
            }
            lambda = carry(panel.flow, lambda);
        }

        for (std::size_t p = 0; p < problem.panelCount; ++p) {
            const Panel& panel = problem.panels[p];
            const bool sourced = hasSource(problem, panel);
            const C late = load(trace + 2 * lanes * p);
            if (sourced)
                collocate<law>(problem, panel, sweep.z, {late, zero()}, solved);
            for (std::size_t i = 0; i < panel.order; ++i)
                sweep.prepare(problem, panel, i, sourced ? solved.atPoints[i].value : late);
            const C inverse =
                reciprocal(denominator(panel.flow, sourced ? solved.atEnd.value : late));
            sweep.integrate(panel, sweep.m * square(inverse) * panel.flow.growth, sourced);
            for (std::size_t i = 0; i < panel.order; ++i)
                sweep.report(problem, panel, i, points[panel.firstPoint + i]);
            kicks[p] += total(realProduct(sweep.z, sweep.m));
        }
    }

    template <class Function>
    Function byLaw(const JumpLaw& law, Function none, Function exponentials, Function general) {
        if (law.general != nullptr)
            return general;
        return law.exponentials > 0 ? exponentials : none;
    }

    void
    evaluateAll(const Problem& problem, TransformSample* samples, std::size_t count, bool shifts) {
        const auto block = shifts ? byLaw(problem.law, &evaluateBlock<Law::None, true>,
                                          &evaluateBlock<Law::Exponentials, true>,
                                          &evaluateBlock<Law::General, true>) :
                                    byLaw(problem.law, &evaluateBlock<Law::None, false>,
                                          &evaluateBlock<Law::Exponentials, false>,
                                          &evaluateBlock<Law::General, false>);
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

    void adjointAll(const Problem& problem,
                    const TransformSample* samples,
                    const Complex* weights,
                    std::size_t count,
                    PointAdjoint* points,
                    double* kicks) {
        const auto block = byLaw(problem.law, &adjointBlock<Law::None>,
                                 &adjointBlock<Law::Exponentials>, &adjointBlock<Law::General>);
        std::vector<double> trace(2 * lanes * problem.panelCount);
        for (std::size_t k = 0; k < count; k += lanes)
            block(problem, samples + k, weights + k, std::min(lanes, count - k), points, kicks,
                  trace.data());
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

    void adjoint(const Problem& problem,
                 const TransformSample* samples,
                 const Complex* weights,
                 std::size_t count,
                 PointAdjoint* points,
                 double* kicks) {
        HWY_DYNAMIC_DISPATCH(adjointAll)(problem, samples, weights, count, points, kicks);
    }

}
#endif
