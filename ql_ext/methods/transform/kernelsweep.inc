// The backward pass, with its error estimate. Part of kernel.cpp.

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
template <bool shifts, std::size_t directions = 0>
struct Sweep {
    C z;
    std::array<MoveSweep, directions> moves;
    Shifted lambda;
    C pricePart, jumpPart, shift;
    V error, leastDenominator, leastExponent, greatestExponent;
    // Of the last panel: its error, and the square of r without the jump law's share.
    V panelError, flowChange;

    HWY_INLINE void start(const Problem& problem, const C& nodes) {
        z = nodes;
        lambda = {splat(problem.terminal), zero()};
        pricePart = jumpPart = shift = zero();
        for (MoveSweep& move : moves)
            move = {{zero(), zero()}, {zero(), zero()}};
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
                           -point.weight *
                               (problem.speed * point.forward + problem.jumpMean * point.intensity),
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
        if constexpr (directions > 0) {
            const C inverse = reciprocal(denominator(point.flow, local.value));
            const C bend = mulAdd(jump.bend, point.weight * point.intensity, diffusion);
            for (std::size_t k = 0; k < directions; ++k) {
                const Moved& moved = problem.directions[k].points[&point - problem.points];
                moves[k].add(
                    carryTerms(point.flow, moved, local.value, moves[k].lambda, a.value, inverse),
                    a.value, aSquared, diffusion * moved.own[0], response, bend);
            }
        }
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
        for (std::size_t k = 0; k != directions; ++k)
            moves[k].lambda =
                carryTerms(flow, problem.directions[k].panels[&panel - problem.panels], late,
                           moves[k].lambda, early.value, reciprocal(denominator(flow, late)));
        lambda = early;
        watch<law>(late);
        watch<law>(lambda.value);

        flowChange = layer / room + smooth;
        V change = flowChange;
        if constexpr (law != Law::None) {
            // One division for both ratios: the kernel's speed is that of its divisions.
            const V scale = hn::MulAdd(hn::Min(norm(firstSlope), norm(lastSlope)), splat(0.5),
                                       splat(0.25 * problem.law.meanSquare));
            change = hn::Max(layer * scale, norm(lastSlope - firstSlope) * room) / (room * scale) +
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

    HWY_INLINE void kick(const Panel& panel) { lambda.value = mulAdd(z, panel.kick, lambda.value); }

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
        if constexpr (directions == 0) {
            if (hasSource(problem, panel)) {
                // Copies, so that this object's address is not taken and it can stay in registers.
                Collocated solved{};
                const C nodes = z;
                const Shifted late = lambda;
                collocate<law>(problem, panel, nodes, late, solved);
                integrate<law, true>(problem, panel, &solved);
                return;
            }
        }
        integrate<law, false>(problem, panel, nullptr);
    }
};

// A short block repeats its last z.
HWY_INLINE C loadNodes(const TransformSample* samples, std::size_t count) {
    Scalars z;
    for (std::size_t i = 0; i < lanes; ++i)
        z[i] = samples[std::min(i, count - 1)].z;
    return vector(z);
}

template <Law law, bool shifts, std::size_t directions = 0>
void evaluateBlock(const Problem& problem, TransformSample* samples, std::size_t count) {
    Sweep<shifts, directions> sweep{};
    sweep.start(problem, loadNodes(samples, count));
    for (std::size_t p = problem.panelCount; p-- > 0;) {
        sweep.kick(problem.panels[p]);
        for (std::size_t k = 0; k != directions; ++k)
            sweep.moves[k].kick(sweep.z, problem.directions[k].panels[p]);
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
        samples[i].extras[PricePart] = price[i];
        samples[i].extras[VolatilityShift] = shift[i];
        samples[i].extras[InitialExponent] = initial[i];
        samples[i].exists =
            least[i] > 0.0 &&
            (law == Law::None || (low[i] > problem.law.lowest && high[i] < problem.law.highest));
    }
    for (std::size_t k = 0; k != directions; ++k) {
        const Scalars first = scalars(sweep.moves[k].total.first),
                      second = scalars(sweep.moves[k].total.second);
        for (std::size_t i = 0; i < count; ++i) {
            samples[i].extras[FirstMove + 2 * k] = first[i];
            samples[i].extras[FirstMove + 2 * k + 1] = second[i];
        }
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
            panels[p].layer = std::max(
                panels[p].layer, hn::GetLane(hn::MaxOfLanes(d, hn::IfThenElseZero(matters, late))) *
                                     panel.flow.spread / panel.flow.growth);
        panels[p].error += total(weighted);
    }
}
