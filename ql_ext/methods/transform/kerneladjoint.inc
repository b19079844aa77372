// The forward pass of the adjoint. Part of kernel.cpp.

/* M(u) is the derivative of L to a kick of A at time u; F - M is the mean price under the
   measure that z tilts. M runs forwards from zero. Across a panel it is carried as
   N = M dA/dLambda, the derivative to Lambda. */
template <Law law>
struct AdjointSweep {
    C z, weight, m;
    //! The parameters' derivatives so far. Adding up a vector's lanes is slow, so it is done once.
    V bySpeed, bySkew, byIntensity, byJumpScale;
    PerPoint<C> a, toM, gain, feedback, rates, n;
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
            const C source = mulAdd(jump[i].value, -problem.intensityPerPrice, z * panel.density);
            feedback[i] = mulAdd(jump[i].slope, -problem.intensityPerPrice,
                                 source * q * (2.0 * point.flow.spread / point.flow.growth)) *
                          panel.length;
        }
    }

    // Takes M from the panel's early end to its late one, and leaves N at its points.
    HWY_INLINE void integrate(const Panel& panel, const C& early, bool sourced) {
        const GaussCollocation& rule = gaussCollocations()[panel.order];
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
    report(const Problem& problem, const Panel& panel, std::size_t i, PointAdjoint& out) {
        const Point& point = problem.points[panel.firstPoint + i];
        const C local = n[i] * toM[i],
                tilted = mulAdd(local, -problem.skew, weight * point.forward),
                aSquared = square(a[i]);
        const double volSquared = point.volatility * point.volatility,
                     perPrice = problem.intensityPerPrice;
        const double variance = 0.5 * total(realProduct(aSquared, tilted));
        const V span = splat(point.weight), byDecay = hn::Neg(realProduct(a[i], local));
        // The proportional drift pays for the jumps by a faster decay.
        V intensity =
              byDecay * splat(problem.proportional ? problem.jumpMean / point.forward : 0.0),
          jumpScale = intensity * splat(point.intensity);
        if constexpr (law != Law::None) {
            intensity = intensity + realProduct(jump[i].value, weight);
            jumpScale = jumpScale + realProduct(a[i] * jump[i].slope,
                                                mulAdd(tilted, perPrice, weight * point.intensity));
        }
        bySpeed = hn::MulAdd(span, byDecay, bySpeed);
        byIntensity = hn::MulAdd(span, intensity, byIntensity);
        byJumpScale = hn::MulAdd(span, jumpScale, byJumpScale);
        out.variance += variance;
        if (!problem.proportional) {
            bySkew = hn::MulAdd(splat(-0.5 * point.weight * volSquared),
                                realProduct(aSquared, local), bySkew);
            out.logForward += point.forward * total(hn::MulAdd(splat(0.5 * volSquared),
                                                               realProduct(aSquared, weight),
                                                               splat(perPrice) * intensity));
            return;
        }
        // In units of F, a higher forward is a lower vol, a smaller jump and a greater weight.
        out.logForward -= volSquared * variance + total(jumpScale);
        if (hasSource(problem, panel))
            out.logForward += total(realProduct(jump[i].value * perPrice, tilted) +
                                    realProduct(z * panel.density, local));
    }
};

struct AdjointTargets {
    PointAdjoint* points;
    double* kicks;
    ParameterAdjoint* parameters;
};

template <Law law>
void adjointBlock(const Problem& problem,
                  const TransformSample* samples,
                  const Complex* weights,
                  std::size_t count,
                  const AdjointTargets& out,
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
        const C inverse = reciprocal(denominator(panel.flow, sourced ? solved.atEnd.value : late));
        sweep.integrate(panel, sweep.m * square(inverse) * panel.flow.growth, sourced);
        for (std::size_t i = 0; i < panel.order; ++i)
            sweep.report(problem, panel, i, out.points[panel.firstPoint + i]);
        out.kicks[p] += total(realProduct(sweep.z, sweep.m));
    }
    out.parameters->speed += total(sweep.bySpeed);
    out.parameters->skew += total(sweep.bySkew);
    out.parameters->intensity += total(sweep.byIntensity);
    out.parameters->jumpScale += total(sweep.byJumpScale);
}
