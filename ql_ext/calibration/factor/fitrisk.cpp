#include <ql_ext/calibration/factor/fitadjoint.hpp>
#include <ql_ext/pricingengines/contract/task.hpp>
#include <ql_ext/pricingengines/transformengines.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        //! Turns a risk to a fitted model's parameters into one to the fit's quotes.
        class QuoteRisk {
          public:
            QuoteRisk(const FitState& state, const FactorFuturesModel& model)
            : state_(state), adjoint_(state), factors_(model.factors()),
              commodities_(model.commodities()) {
                for (const PriceFactor& factor : factors_)
                    kinds_.push_back(kindOf(factor));
                Vector point = adjoint_.point();
                numbers_ = numbersAt(point, 0.0);
                byPoint_.resize(numbers_.size());
                constexpr Real step = 1e-7;
                for (Size p = 0; p < point.size(); ++p) {
                    const Real before = std::exchange(point[p], point[p] + step);
                    const Vector moved = numbersAt(point, 0.0);
                    for (Size i = 0; i < moved.size(); ++i)
                        if (moved[i] != numbers_[i])
                            byPoint_[i].emplace_back(p, (moved[i] - numbers_[i]) / step);
                    point[p] = before;
                }
                byTime_ = numbersAt(point, step);
                for (Size i = 0; i < numbers_.size(); ++i)
                    byTime_[i] = (byTime_[i] - numbers_[i]) / step;
            }

            Risk operator()(Risk risk) const {
                const Vector byNumber = takeParameters(risk);
                Vector byPoint(adjoint_.point().size(), 0.0);
                for (Size i = 0; i < byNumber.size(); ++i)
                    for (const auto& [p, derivative] : byPoint_[i])
                        byPoint[p] += byNumber[i] * derivative;
                const FitAdjoint::Derivatives by = adjoint_(byPoint);

                Risk more;
                more.commodity = risk.commodity;
                more.theta = by.byTime + dot(byNumber, byTime_);
                more.thetaPerDay = *more.theta / 365.0;
                auto byVol = by.byVol.begin();
                for (Size c = 0; c < commodities_.size(); ++c) {
                    addPrices(c, byNumber, by.byForward, more);
                    const Real unit = state_.quotes.commodities[c].formula.volUnit();
                    const std::vector<Date>& contracts = state_.quotedContracts[c];
                    for (Size q = 0; q < contracts.size(); ++q)
                        *more.vega +=
                            more.entries
                                .emplace_back(Risk::Entry{Risk::Volatility, *byVol++ / unit,
                                                          commodities_[c].name, contracts[q], q})
                                .value;
                }
                return risk += more;
            }

          private:
            // The model's numbers: these, then each kind's speed and log of its skew, then the
            // loadings.
            enum Number { LogIntensity, LogDownMean, LogUpOverDown, ChanceOfUp, FirstOfKinds };
            static Size speedOf(Size kind) { return FirstOfKinds + 2 * kind; }
            static Size logSkewOf(Size kind) { return speedOf(kind) + 1; }
            Size loadingOf(Size commodity, Size pillar, Size kind) const {
                for (Size earlier = 0; earlier < commodity; ++earlier)
                    pillar += state_.pillars[earlier].size();
                return speedOf(FactorFamily::kinds) + FactorFamily::kinds * pillar + kind;
            }

            Size kindOf(const PriceFactor& factor) const {
                for (const Size kind : state_.family.used()) {
                    const FittedFactor whole = FactorFamily::factor(state_.x, kind);
                    if (std::fabs(whole.speed - factor.speed) <= 1e-9 * whole.speed &&
                        (whole.skew > 0.0) == (factor.skew > 0.0) &&
                        (whole.skew < 0.0) == (factor.skew < 0.0) &&
                        !whole.jumpSize == !factor.jumps.size())
                        return kind;
                }
                QL_FAIL("the model has a factor that is not its fit's");
            }

            Vector numbersAt(const Vector& point, Time passed) const {
                FactorPoint at = {
                    Vector(point.begin(), point.begin() + std::ptrdiff_t(state_.x.size())), {}};
                for (Size c = 0; c < state_.quotes.contracts.size(); ++c) {
                    const FactorFamily::Weights weights = state_.family.weights(at.x, c);
                    addMultiple(at.shares.emplace_back(),
                                std::exp(point[at.x.size() + c]) / weights[FactorFamily::Plain],
                                weights);
                }
                const FittedFactor jumps = FactorFamily::factor(at.x, FactorFamily::Jump);
                const auto& size = static_cast<const DoubleExponentialJumpSize&>(*jumps.jumpSize);
                Vector numbers = {std::log(jumps.intensity), std::log(size.downMean()),
                                  std::log(size.upMean() / size.downMean()), size.upProbability()};
                for (Size kind = 0; kind < FactorFamily::kinds; ++kind) {
                    const FittedFactor factor = FactorFamily::factor(at.x, kind);
                    numbers.insert(numbers.end(),
                                   {factor.speed,
                                    factor.skew == 0.0 ? 0.0 : std::log(std::fabs(factor.skew))});
                }
                std::optional<FactorQuotes> later;
                if (passed > 0.0)
                    later.emplace(state_.quotes).advance(passed);
                for (Size c = 0; c < state_.pillars.size(); ++c) {
                    for (const LoadingPillar& pillar : state_.pillars[c]) {
                        const FactorFamily::Weights own =
                            loadingsAt(later ? *later : state_.quotes, at, c,
                                       pillar.expiry - passed, pillar.forward);
                        numbers.insert(numbers.end(), own.begin(), own.end());
                    }
                }
                return numbers;
            }

            Size commodityOf(const Risk::Entry& entry) const {
                const auto isIt = [&](const FactorCommodity& own) {
                    return own.name == entry.commodity;
                };
                return Size(std::find_if(commodities_.begin(), commodities_.end(), isIt) -
                            commodities_.begin());
            }

            // Leaves the risk to the prices at fixed parameters, and returns the derivatives to the
            // numbers.
            Vector takeParameters(Risk& risk) const {
                Vector by(numbers_.size(), 0.0);
                std::vector<Risk::Entry> kept;
                for (Risk::Entry& entry : risk.entries) {
                    const PriceFactor& factor = factors_[entry.factor];
                    const Size kind = kinds_[entry.factor];
                    if (entry.kind == Risk::Loading)
                        by[loadingOf(commodityOf(entry), entry.quote, kind)] += entry.value;
                    else if (entry.kind == Risk::Speed)
                        by[speedOf(kind)] += entry.value;
                    else if (entry.kind == Risk::Skew)
                        by[logSkewOf(kind)] += entry.value * factor.skew;
                    else if (entry.kind == Risk::JumpIntensity && kind == FactorFamily::Jump)
                        by[LogIntensity] += entry.value * factor.jumps.intensity()->value(0.0);
                    else if (entry.kind == Risk::JumpScale)
                        by[LogDownMean] += entry.value;
                    else if (entry.kind == Risk::JumpUpScale)
                        by[LogUpOverDown] += entry.value;
                    else if (entry.kind == Risk::JumpUpProbability)
                        by[ChanceOfUp] += entry.value;
                    else if (entry.kind == Risk::Price || entry.kind == Risk::ParallelDelta ||
                             entry.kind == Risk::ParallelGamma)
                        kept.push_back(std::move(entry));
                }
                risk.entries = std::move(kept);
                risk.vega = 0.0;
                risk.unavailable.set()
                    .reset(Risk::Price)
                    .reset(Risk::Volatility)
                    .reset(Risk::ParallelDelta)
                    .reset(Risk::ParallelGamma);
                return by;
            }

            // A price moves the quotes' strikes over it and, under Black vols, its own loadings.
            void addPrices(Size c,
                           const Vector& byNumber,
                           const Vector& byQuotedForward,
                           Risk& risk) const {
                const FactorCommodity& own = commodities_[c];
                std::vector<Time> times;
                Vector byPrice;
                for (Size k = 0; k < state_.pillars[c].size(); ++k) {
                    const LoadingPillar& pillar = state_.pillars[c][k];
                    Real sum = 0.0;
                    for (Size kind = 0; kind < FactorFamily::kinds &&
                                        !state_.quotes.commodities[c].formula.isNormal();
                         ++kind)
                        sum += pillar.forward == 0.0 ?
                                   0.0 :
                                   byNumber[loadingOf(c, k, kind)] *
                                       numbers_[loadingOf(c, k, kind)] / pillar.forward;
                    const Size nearest = state_.quotes.sourcesAt(c, pillar.expiry).points[0].place;
                    if (state_.quotes.contracts[nearest].date == pillar.date)
                        sum += byQuotedForward[nearest];
                    times.push_back(own.forwardCurve->timeFromReference(pillar.date));
                    byPrice.push_back(sum);
                }
                addQuoteEntries(risk, {Risk::Price, 0.0, own.name}, *own.forwardCurve.currentLink(),
                                std::move(times), byPrice);
                const Real parallel = std::accumulate(byPrice.begin(), byPrice.end(), 0.0);
                if (commodities_.size() > 1)
                    risk.entries.push_back({Risk::ParallelDelta, parallel, own.name});
                if (commodities_.size() == 1 || own.name == risk.commodity)
                    risk.delta = risk.parallelDelta = parallel;
            }

            FitState state_;
            FitAdjoint adjoint_;
            std::vector<PriceFactor> factors_;
            std::vector<FactorCommodity> commodities_;
            std::vector<Size> kinds_;
            //! The model's numbers, and their derivatives to the adjoint's point and to time.
            Vector numbers_, byTime_;
            SparseJacobian byPoint_;
        };

    }

    ext::shared_ptr<AverageOptionEngine>
    engineThroughFit(const FitState& state, const FactorFuturesModel& model, Real tolerance) {
        // Its own vegas would only be thrown away.
        std::vector<FactorCommodity> commodities = model.commodities();
        for (FactorCommodity& commodity : commodities)
            commodity.atTheMoney.clear();
        const auto lean = ext::make_shared<FactorFuturesModel>(
            model.factors(), std::move(commodities), model.riskFreeCurve());
        return mappedEngine(
            ext::make_shared<TransformAverageOptionEngine>(lean, tolerance, RiskLevel::Buckets),
            [map = std::make_shared<const QuoteRisk>(state, model)](Risk risk) {
                return (*map)(std::move(risk));
            });
    }

}
