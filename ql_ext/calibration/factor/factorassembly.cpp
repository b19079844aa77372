#include <ql_ext/calibration/factor/factorassembly.hpp>
#include <ql_ext/calibration/bootstrappedforwardpricecurve.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql/settings.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <set>

namespace QuantLibExt::detail {

    namespace {

        //! For each set of commodities that has a copy of a factor, that copy's share.
        using FactorCopies = std::map<std::vector<Size>, Real>;

        // Again and again: the pair that lacks most, with all others that lack something with each
        // of them.
        FactorCopies copiesFor(Matrix lacking, Real leastShare) {
            const Size count = lacking.rows();
            Vector left(count, 1.0);
            const auto room = [&](Size c, Size d) {
                return c == d ? 0.0 : std::min({lacking[c][d], left[c], left[d]});
            };
            FactorCopies copies;
            while (true) {
                std::vector<Size> members;
                Real share = leastShare;
                for (Size c = 0; c < count; ++c) {
                    for (Size d = 0; d < c; ++d) {
                        if (room(c, d) > share) {
                            members = {d, c};
                            share = room(c, d);
                        }
                    }
                }
                if (members.empty())
                    break;
                for (Size c = 0; c < count; ++c) {
                    Real withIt = share;
                    for (const Size member : members)
                        withIt = std::min(withIt, room(c, member));
                    if (withIt > leastShare) {
                        members.push_back(c);
                        share = withIt;
                    }
                }
                for (const Size c : members) {
                    left[c] -= share;
                    for (const Size d : members)
                        lacking[c][d] -= share;
                }
                std::sort(members.begin(), members.end());
                copies[members] += share;
            }
            for (Size c = 0; c < count; ++c)
                if (left[c] > 1e-12)
                    copies[{c}] += left[c];
            return copies;
        }

        // Of a contract with these shares, on average up to its expiry.
        Real varianceRate(const FactorFamily::Weights& shares, const Vector& x, Time expiry) {
            Real sum = 0.0;
            for (Size kind = 0; kind < FactorFamily::kinds; ++kind) {
                const Real fading = 2.0 * FactorFamily::speed(x, kind) * expiry;
                sum += shares[kind] * shares[kind] *
                       (fading <= 0.0 ? 1.0 : -std::expm1(-fading) / fading);
            }
            return sum;
        }

    }

    std::vector<LoadingPillar>
    pillarsOf(const FactorQuotes& quotes, Size commodity, const ForwardPriceCurve& curve) {
        const Date today = Settings::instance().evaluationDate();
        std::set<Date> dates;
        for (const FactorQuotes::QuotedContract& contract : quotes.contracts)
            if (contract.commodity == commodity)
                dates.insert(contract.date);
        const auto* bootstrapped = dynamic_cast<const BootstrappedForwardPriceCurve*>(&curve);
        for (const Date& date :
             bootstrapped != nullptr ? bootstrapped->dates() : curve.quoteDates())
            if (date > today)
                dates.insert(date);
        // A curve with no contracts of its own out there still needs loadings that keep its vols.
        for (Date later = *dates.rbegin() + 3 * Months;
             later < today + 10 * Years && later <= curve.maxDate(); later += 3 * Months)
            dates.insert(later);
        const Clock clock(curve, today);
        std::vector<LoadingPillar> pillars;
        pillars.reserve(dates.size());
        for (const Date& date : dates)
            pillars.push_back({date, clock(date), curve.price(date, true)});
        return pillars;
    }

    FactorFamily::Weights loadingsAt(const FactorQuotes& quotes,
                                     const FactorPoint& point,
                                     Size commodity,
                                     Time expiry,
                                     Real forward) {
        const Neighbours sources = quotes.sourcesAt(commodity, expiry);
        FactorFamily::Weights shares{}, result{};
        for (const auto& [contract, part] : sources)
            addMultiple(shares, part, point.shares[contract]);
        const Time nearest =
            sources.count == 1 ? quotes.contracts[sources.points[0].place].expiry : expiry;
        const Real lift = std::sqrt(varianceRate(shares, point.x, nearest) /
                                    varianceRate(shares, point.x, expiry));
        addMultiple(result, lift * quotes.commodities[commodity].formula.size(forward), shares);
        return result;
    }

    FactorAssembly::FactorAssembly(const std::vector<CommodityQuotes>& commodities,
                                   const Handle<YieldTermStructure>& riskFreeCurve,
                                   const FactorQuotes& quotes,
                                   const FactorFamily& family,
                                   const FactorPoint& point)
    : commodities_(commodities), riskFreeCurve_(riskFreeCurve), quotes_(quotes), family_(family),
      point_(point), loadings_(commodities.size()) {
        for (Size c = 0; c < commodities.size(); ++c) {
            const ForwardPriceCurve& curve = *commodities[c].forwardCurve.currentLink();
            std::vector<Date> dates;
            std::array<Vector, FactorFamily::kinds> values;
            for (const LoadingPillar& pillar : pillarsOf(quotes, c, curve)) {
                dates.push_back(pillar.date);
                const FactorFamily::Weights own =
                    loadingsAt(quotes, point, c, pillar.expiry, pillar.forward);
                for (const Size kind : family.used())
                    values[kind].push_back(own[kind]);
            }
            for (const Size kind : family.used()) {
                loadings_[c][kind] =
                    Handle<ParameterCurve>(ext::make_shared<PiecewiseLinearParameterCurve>(
                        Settings::instance().evaluationDate(), dates, values[kind],
                        curve.dayCounter()));
                loadings_[c][kind]->enableExtrapolation();
            }
        }
    }

    std::vector<FactorCommodity> FactorAssembly::withoutLoadings() const {
        std::vector<FactorCommodity> result;
        result.reserve(commodities_.size());
        for (const CommodityQuotes& commodity : commodities_)
            result.push_back({commodity.name, commodity.forwardCurve, {}});
        for (const FactorQuotes::QuotedContract& contract : quotes_.contracts) {
            const FactorQuotes::Quote& nearest =
                quotes_.schedules[contract.schedule].quotes.front();
            if (!quotes_.commodities[contract.commodity].formula.isNormal())
                result[contract.commodity].atTheMoney.push_back(
                    {contract.optionExpiry, nearest.soundVol, contract.date, nearest.claim.strike});
        }
        return result;
    }

    ext::shared_ptr<FactorFuturesModel> FactorAssembly::build(const CommonShares& common) const {
        const DayCounter dayCounter = commodities_[0].forwardCurve->dayCounter();
        const auto flat = [&](Real value) {
            return Handle<ParameterCurve>(
                ext::make_shared<FlatParameterCurve>(0, NullCalendar(), value, dayCounter));
        };
        std::vector<FactorCommodity> commodities = withoutLoadings();
        std::vector<PriceFactor> factors;
        const auto add = [&](PriceFactor factor, Size kind, const std::vector<Size>& members) {
            factors.push_back(std::move(factor));
            for (FactorCommodity& commodity : commodities)
                commodity.loadings.emplace_back();
            for (const Size c : members)
                commodities[c].loadings.back() = loadings_[c][kind];
        };
        // A smaller part of a skewed factor is not worth its cost, and would be all but an atom.
        for (const auto& [members, share] : copiesFor(common.constant, 0.002)) {
            for (const Size kind : family_.used()) {
                const FittedFactor whole = FactorFamily::factor(point_.x, kind);
                const Jumps jumps =
                    whole.jumpSize ? Jumps(flat(whole.intensity * share), whole.jumpSize) : Jumps();
                if (kind != FactorFamily::Plain)
                    add({whole.speed, flat(whole.volatility * std::sqrt(share)), whole.skew / share,
                         jumps},
                        kind, members);
            }
        }
        std::map<std::vector<Size>, Vector> plainVols;
        for (Size j = 0; j < common.plain.size(); ++j)
            for (const auto& [members, share] : copiesFor(common.plain[j], 1e-9))
                plainVols.try_emplace(members, common.plain.size(), 0.0).first->second[j] =
                    std::sqrt(share);
        for (const auto& [members, vols] : plainVols) {
            const Handle<ParameterCurve> vol =
                vols.size() == 1 ? flat(vols[0]) :
                                   Handle<ParameterCurve>(ext::make_shared<PiecewiseParameterCurve>(
                                       0, NullCalendar(), common.dates, vols, dayCounter));
            add({FactorFamily::speed(point_.x, FactorFamily::Plain), vol}, FactorFamily::Plain,
                members);
        }
        return ext::make_shared<FactorFuturesModel>(std::move(factors), std::move(commodities),
                                                    riskFreeCurve_);
    }

}
