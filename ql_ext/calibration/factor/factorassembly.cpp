#include <ql_ext/calibration/factor/factorassembly.hpp>
#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>
#include <ql_ext/termstructures/interpolatedforwardpricecurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/math/solvers1d/brent.hpp>
#include <ql/settings.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <algorithm>
#include <set>

namespace QuantLibExt::detail {

    namespace {
        // A smaller part of a factor is not worth its cost, and would be all but an atom.
        constexpr Real leastShare = 0.002;
    }

    FactorAssembly::FactorAssembly(const std::vector<CommodityQuotes>& commodities,
                                   const Handle<YieldTermStructure>& riskFreeCurve,
                                   const FactorQuotes& quotes,
                                   const FactorFamily& family,
                                   const FactorPoint& point)
    : commodities_(commodities), riskFreeCurve_(riskFreeCurve), quotes_(quotes), family_(family),
      point_(point), loadings_(commodities.size()) {
        for (Size c = 0; c < commodities.size(); ++c)
            for (const Size kind : family.used())
                loadings_[c][kind] = loading(c, kind);
    }

    // It has a point for every contract of the curve, so that a seasonal price has a seasonal
    // loading.
    Handle<ParameterCurve> FactorAssembly::loading(Size commodity, Size kind) const {
        const Date today = Settings::instance().evaluationDate();
        const ForwardPriceCurve& curve = *commodities_[commodity].forwardCurve.currentLink();
        std::set<Date> dates;
        for (const FactorQuotes::QuotedContract& contract : quotes_.contracts)
            if (contract.commodity == commodity)
                dates.insert(contract.date);
        const auto add = [&](const auto* known) {
            if (known != nullptr)
                dates.insert(std::upper_bound(known->dates().begin(), known->dates().end(), today),
                             known->dates().end());
        };
        add(dynamic_cast<const QuotedPriceCurve*>(&curve));
        add(dynamic_cast<const BootstrappedForwardPriceCurve*>(&curve));
        const Clock clock(curve, today);
        Vector values;
        for (const Date& date : dates) {
            Real share = 0.0;
            for (const auto& [contract, part] : quotes_.sourcesAt(commodity, clock(date)))
                share += part * point_.shares[contract][kind];
            values.push_back(share * std::fabs(curve.price(date, true)));
        }
        const auto result = ext::make_shared<PiecewiseLinearParameterCurve>(
            today, std::vector<Date>(dates.begin(), dates.end()), values, curve.dayCounter());
        result->enableExtrapolation();
        return Handle<ParameterCurve>(result);
    }

    ext::shared_ptr<FactorFuturesModel>
    FactorAssembly::build(const std::vector<Part>& parts) const {
        std::vector<FactorCommodity> commodities;
        commodities.reserve(commodities_.size());
        for (const CommodityQuotes& commodity : commodities_)
            commodities.push_back({commodity.name, commodity.forwardCurve, {}});
        for (const FactorQuotes::QuotedContract& contract : quotes_.contracts)
            commodities[contract.commodity].atTheMoney.push_back(contract.anchor);
        const auto flat = [this](Real value) {
            return Handle<ParameterCurve>(ext::make_shared<FlatParameterCurve>(
                0, NullCalendar(), value, commodities_[0].forwardCurve->dayCounter()));
        };
        std::vector<PriceFactor> factors;
        for (const Part& part : parts) {
            for (const Size kind : family_.used()) {
                const FittedFactor whole = FactorFamily::factor(point_.x, kind);
                factors.push_back({whole.speed, flat(whole.volatility * std::sqrt(part.share)),
                                   whole.skew / part.share,
                                   whole.jumpSize ?
                                       Jumps(flat(whole.intensity * part.share), whole.jumpSize) :
                                       Jumps()});
                for (FactorCommodity& commodity : commodities)
                    commodity.loadings.emplace_back();
                for (const Size c : part.commodities)
                    commodities[c].loadings.back() = loadings_[c][kind];
            }
        }
        return ext::make_shared<FactorFuturesModel>(std::move(factors), std::move(commodities),
                                                    riskFreeCurve_);
    }

    // Again and again: the pair that lacks most, with all others that lack something with each of
    // them.
    std::vector<FactorAssembly::Part> FactorAssembly::partsFor(Matrix lacking) {
        const Size count = lacking.rows();
        Vector left(count, 1.0);
        const auto room = [&](Size c, Size d) {
            return c == d ? 0.0 : std::min({lacking[c][d], left[c], left[d]});
        };
        std::vector<Part> parts;
        while (true) {
            Part part = {{}, leastShare};
            for (Size c = 0; c < count; ++c)
                for (Size d = 0; d < c; ++d)
                    if (room(c, d) > part.share)
                        part = {{d, c}, room(c, d)};
            if (part.commodities.empty())
                break;
            for (Size c = 0; c < count; ++c) {
                Real share = part.share;
                for (const Size member : part.commodities)
                    share = std::min(share, room(c, member));
                if (share > leastShare) {
                    part.commodities.push_back(c);
                    part.share = share;
                }
            }
            for (const Size c : part.commodities) {
                left[c] -= part.share;
                for (const Size d : part.commodities)
                    lacking[c][d] -= part.share;
            }
            parts.push_back(std::move(part));
        }
        for (Size c = 0; c < count; ++c)
            if (left[c] > 1e-12)
                parts.push_back({{c}, left[c]});
        return parts;
    }

    Real FactorAssembly::impliedCorrelation(const FactorFuturesModel& model,
                                            Size first,
                                            Size second) const {
        const std::vector<FuturesOptionQuote>&own = model.commodities()[first].atTheMoney,
              &others = model.commodities()[second].atTheMoney;
        Contract option;
        option.today = Settings::instance().evaluationDate();
        option.commodities = {model.names()[first], model.names()[second]};
        Real sum = 0.0;
        for (const Real place : {0.17, 0.5, 0.83}) {
            const Date near = own[Size(place * Real(own.size()))].contractExpiry;
            const Date other =
                std::min_element(others.begin(), others.end(), [&](const auto& a, const auto& b) {
                    return std::abs(a.contractExpiry - near) < std::abs(b.contractExpiry - near);
                })->contractExpiry;
            const auto atTheMoney = [&](Real a, Real b) {
                option.open = {{std::min(near, other), a, near, 0},
                               {std::min(near, other), b, other, 1}};
                const FactorTerms terms(option, model);
                FactorTransform transform(terms.sum);
                Inverter inverter(transform, 1e-6);
                return expectation(transform, inverter, Claim{terms.sum.mean}).value;
            };
            // Of a spread whose legs have options worth one each.
            sum += 1.0 - 0.5 * std::pow(atTheMoney(1.0 / atTheMoney(1.0, 0.0),
                                                   -1.0 / atTheMoney(0.0, 1.0)),
                                        2);
        }
        return sum / 3.0;
    }

    std::pair<ext::shared_ptr<FactorFuturesModel>, Matrix>
    FactorAssembly::join(const Matrix& correlation) const {
        Matrix common(correlation.rows(), correlation.rows(), 0.0);
        for (Size c = 0; c < common.rows(); ++c) {
            for (Size d = 0; d < c; ++d) {
                const auto miss = [&](Real share) {
                    return impliedCorrelation(
                               *build({{{d, c}, share}, {{d}, 1.0 - share}, {{c}, 1.0 - share}}), d,
                               c) -
                           correlation[c][d];
                };
                Real share = 0.0;
                if (miss(1.0 - leastShare) <= 0.0)
                    share = 1.0;
                else if (miss(leastShare) < 0.0)
                    share = Brent().solve(miss, 1e-4, 0.5, leastShare, 1.0 - leastShare);
                common[c][d] = common[d][c] = share;
            }
        }
        // A pair's common share comes in several parts once there is a third commodity, so correct
        // it.
        std::pair<ext::shared_ptr<FactorFuturesModel>, Matrix> best;
        Real least = infinity;
        for (int round = 0; round < 5 && least > 1e-6; ++round) {
            auto trial = std::pair(build(partsFor(common)), correlation);
            Real squares = 0.0;
            for (Size c = 0; c < common.rows(); ++c) {
                for (Size d = 0; d < c; ++d) {
                    const Real miss = (trial.second[c][d] = trial.second[d][c] =
                                           impliedCorrelation(*trial.first, d, c)) -
                                      correlation[c][d];
                    common[c][d] = common[d][c] = std::clamp(common[c][d] - miss, 0.0, 1.0);
                    squares += miss * miss;
                }
            }
            if (squares < least) {
                least = squares;
                best = std::move(trial);
            }
        }
        return best;
    }

}
