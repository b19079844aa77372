#include <ql_ext/pricingengines/lognormal/lognormalterms.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <algorithm>
#include <map>

namespace QuantLibExt::detail {

    LognormalTerms::LognormalTerms(const Contract& contract,
                                   const LognormalBasketModel& model,
                                   const SumMethod* method,
                                   bool toCorrelations)
    : known(contract.known), intrinsic(contract.isSwap), used(contract.placesIn(model.names())),
      readers(model.commodities().size()) {
        for (const Size c : used)
            readers[c].emplace(model.commodities()[c], contract.today);
        chooseClock(contract, model);
        readFixings(contract, model);
        if (contract.continuousWeight != 0.0)
            readContinuousAverage(contract, method->tolerance());
        while (firstRandom < terms.size() && terms[firstRandom].time <= 0.0)
            ++firstRandom;
        chooseRegime(model);
        if (intrinsic)
            return;
        findDrivers(model, method->abilities().scales && !model.expiryCorrelation());
        readCorrelations(model, toCorrelations);
    }

    void LognormalTerms::chooseClock(const Contract& contract, const LognormalBasketModel& model) {
        const LognormalCommodity& lead = model.commodities()[used.front()];
        if (contract.isSwap && lead.volatility.empty()) {
            clock.emplace(linked(lead.forwardCurve, forwardName), contract.today);
            return;
        }
        const BlackVolTermStructure& surface = linked(lead.volatility, "volatility surface");
        clock.emplace(surface, contract.today);
        for (Size k = 1; k < used.size() && !contract.isSwap; ++k) {
            const LognormalCommodity& other = model.commodities()[used[k]];
            const DayCounter dayCounter =
                linked(other.volatility, "volatility surface").dayCounter();
            QL_REQUIRE(isSame(dayCounter, surface.dayCounter()),
                       "the day counter of the vols of " << other.name << " (" << dayCounter
                                                         << ") must be that of " << lead.name
                                                         << " (" << surface.dayCounter() << ")");
        }
    }

    // Fixings of one price at one time add up, and may cancel.
    void LognormalTerms::add(const Term& term) {
        for (Size i = terms.size(); i > 0 && terms[i - 1].time == term.time;) {
            Term& other = terms[--i];
            if (other.price != term.price || other.exchangeRate != term.exchangeRate ||
                other.isShift != term.isShift)
                continue;
            other.weight += term.weight;
            if (std::fabs(other.weight) < 1e-14 * std::fabs(term.weight)) {
                terms.erase(terms.begin() + std::ptrdiff_t(i));
                dates_.erase(dates_.begin() + std::ptrdiff_t(i));
            }
            dates_.pop_back();
            return;
        }
        terms.push_back(term);
    }

    void LognormalTerms::readFixings(const Contract& contract, const LognormalBasketModel& model) {
        // Each commodity's prices by expiry. They mostly come in that order.
        ShortList<ShortList<Size>> byExpiry(readers.size());
        const auto priceOf = [&](Size commodity, const Date& expiry) {
            ShortList<Size>& own = byExpiry[commodity];
            auto place = own.end();
            while (place != own.begin() && prices[*(place - 1)].expiry >= expiry)
                if (prices[*--place].expiry == expiry)
                    return *place;
            const PriceReader& reader = *readers[commodity];
            const PriceReader::Delivery delivery = reader.delivery(expiry);
            prices.push_back(
                {commodity, expiry, delivery, model.commodities()[commodity].dynamics.shift()});
            return *own.insert(place, prices.size() - 1);
        };
        prices.reserve(contract.open.size());
        for (const Size c : used)
            byExpiry[c].reserve(contract.open.size());
        terms.reserve(contract.open.size());
        dates_.reserve(contract.open.size());
        for (const OpenFixing& fixing : contract.open) {
            Term term = {std::max(0.0, (*clock)(fixing.date)), fixing.weight,
                         priceOf(used[fixing.commodity], fixing.contractExpiry)};
            if (fixing.exchangeRate != none)
                term.exchangeRate = priceOf(used[fixing.exchangeRate], fixing.date);
            dates_.push_back(fixing.date);
            add(term);
            if (term.exchangeRate != none && prices[term.price].shift != 0.0) {
                dates_.push_back(fixing.date);
                add({term.time, -term.weight * prices[term.price].shift, term.exchangeRate, none,
                     true});
            }
        }

        for (const Size c : used)
            if (!byExpiry[c].empty())
                readers[c]->checkReach(prices[byExpiry[c].back()].delivery);
        forwards.reserve(prices.size());
        for (const Price& price : prices) {
            forwards.push_back(readers[price.commodity]->price(price.delivery));
            QL_REQUIRE(std::isfinite(forwards.back()),
                       "the forward price for " << price.expiry << " (" << forwards.back()
                                                << ") must be a finite number");
        }
        if (!contract.open.empty())
            lastForward = forwards[priceOf(used[contract.open.back().commodity],
                                           contract.open.back().contractExpiry)];
    }

    // The midpoint rule on n points overstates the variance by a share of 1 / (2 n^2).
    void LognormalTerms::readContinuousAverage(const Contract& contract, Real tolerance) {
        const Size commodity = used.front(),
                   n = std::clamp<Size>(Size(std::sqrt(4.0 / tolerance)), 32, 50000);
        const PriceReader& reader = *readers[commodity];
        const PriceReader::Delivery first = reader.delivery(contract.continuousStart),
                                    last = reader.delivery(contract.continuousEnd);
        reader.checkReach(last);
        const Time start = (*clock)(contract.continuousStart),
                   end = (*clock)(contract.continuousEnd);
        ShortList<Term> points;
        for (Size j = 0; j < n; ++j) {
            const auto at = [&](Real x) {
                const Real share = (Real(j) + x) / Real(n);
                return PriceReader::Delivery{first.time + share * (last.time - first.time),
                                             first.yieldTime +
                                                 share * (last.yieldTime - first.yieldTime)};
            };
            points.push_back({start + (end - start) * (Real(j) + 0.5) / Real(n),
                              contract.continuousWeight / Real(n), prices.size()});
            prices.push_back({commodity, contract.continuousEnd, at(0.5), 0.0});
            // Two Gauss points give the mean.
            forwards.push_back(0.5 * (reader.price(at(0.21132486540518712)) +
                                      reader.price(at(0.78867513459481288))));
        }
        terms.insert(terms.begin(), points.begin(), points.end());
        dates_.insert(dates_.begin(), n, contract.continuousEnd);
        discretisation = 0.25 / Real(n * n);
    }

    void LognormalTerms::chooseRegime(const LognormalBasketModel& model) {
        const auto type = [&](Size commodity) {
            return model.commodities()[commodity].dynamics.type();
        };
        additive = type(used.front()) == FuturesDynamics::Normal;
        for (const Size c : used)
            QL_REQUIRE(
                intrinsic || (type(c) == FuturesDynamics::Normal) == additive,
                "the dynamics of "
                    << model.names()[c] << " and " << model.names()[used.front()]
                    << " must both be normal, or neither: a large shift comes close to normal");
        for (Size i = firstRandom; i < terms.size() && !intrinsic; ++i) {
            const Term& term = terms[i];
            QL_REQUIRE(term.exchangeRate == none ||
                           (!additive && prices[term.exchangeRate].shift == 0.0 &&
                            forwards[term.exchangeRate] > 0.0),
                       "an average in another currency needs a positive, lognormal exchange rate, "
                       "and prices that are not normal");
            const Price& price = prices[term.price];
            if (additive || forwards[term.price] + price.shift > 0.0)
                continue;
            if (type(price.commodity) != FuturesDynamics::IntrinsicFallback)
                throw AdvisingError(join("the forward price for ", price.expiry, " (",
                                         forwards[term.price], ") is not above ", 0.0 - price.shift,
                                         ", as a lognormal price must be"),
                                    AdvisingError::OtherDynamics,
                                    ": choose FuturesDynamics::normal(), shiftedLognormal(shift) "
                                    "with a large enough shift, or intrinsicFallback()");
            additive = intrinsic = true;
        }
        intrinsic = intrinsic || firstRandom == terms.size();
        if (intrinsic)
            firstRandom = terms.size();
    }

    void LognormalTerms::findDrivers(const LognormalBasketModel& model, bool mayShare) {
        const bool converts = std::any_of(terms.begin(), terms.end(),
                                          [](const Term& x) { return x.exchangeRate != none; });
        ShortList<Size> levelOf(prices.size(), none), driverOf(prices.size(), none),
            shared(readers.size(), none);
        ShortList<bool> sharing(readers.size());
        for (Size c = 0; c < readers.size(); ++c) {
            const LognormalCommodity& commodity = model.commodities()[c];
            table.shapes.push_back(commodity.samuelson);
            // Contracts that move as one need only one column, which pays once there are a few.
            sharing[c] =
                commodity.spot || (mayShare && !converts && commodity.samuelson.decay() == 0.0 &&
                                   prices.size() > 4 * used.size());
        }
        const auto driver = [&](Size p, Size i) {
            const Price& price = prices[p];
            const LognormalCommodity& commodity = model.commodities()[price.commodity];
            Size& place = sharing[price.commodity] ? shared[price.commodity] : driverOf[p];
            if (place == none) {
                place = table.drivers.size();
                table.drivers.push_back({price.commodity});
            }
            CovarianceTable::Driver& own = table.drivers[place];
            if (commodity.spot && (own.knots.empty() || own.knots.back().first < terms[i].time)) {
                own.knots.reserve(terms.size());
                own.knots.emplace_back(terms[i].time, levels.size());
                levels.push_back({p, dates_[i], terms[i].time});
            } else if (!commodity.spot && levelOf[p] == none) {
                const bool isListed =
                    commodity.contracts &&
                    (dates_[i] < price.expiry || commodity.contracts->isExpiry(price.expiry));
                const Date option = isListed ? commodity.optionExpiry(price.expiry) : price.expiry;
                levelOf[p] = levels.size();
                levels.push_back({p, option, (*clock)(option)});
                if (!sharing[price.commodity])
                    own = {price.commodity, levelOf[p], (*clock)(price.expiry), levels.back().time};
            }
            return place;
        };

        const Size count = terms.size() - firstRandom;
        levels.reserve(prices.size());
        table.times.reserve(count);
        table.contracts.reserve(count);
        std::map<std::pair<Size, Size>, Size> converted;
        ShortList<Size> plain;
        for (Size i = firstRandom; i < terms.size(); ++i) {
            const Term& term = terms[i];
            const Size first = driver(term.price, i),
                       second = term.exchangeRate == none ? none : driver(term.exchangeRate, i);
            plain.resize(table.drivers.size(), none);
            Size& column = second == none ?
                               plain[first] :
                               converted.emplace(std::pair(first, second), none).first->second;
            if (column == none) {
                column = table.columns.size();
                table.columns.push_back({first, second});
            }
            table.columns[column].lastFixing = term.time;
            table.times.push_back(term.time);
            table.contracts.push_back(column);
            if (table.drivers[first].level == none && !table.drivers[first].isSpot()) {
                table.scaleLevels.resize(count, none);
                table.scaleLevels[i - firstRandom] = levelOf[term.price];
            }
        }
        constexpr Real maxCovariances = 2e7;
        QL_REQUIRE(Real(count) * Real(table.columns.size()) <= maxCovariances,
                   count << " fixings on " << table.columns.size()
                         << " contracts are too many: the product may be " << maxCovariances);
    }

    namespace {

        // By Cholesky's method.
        bool isSemidefinite(Matrix m) {
            for (Size k = 0; k < m.rows(); ++k) {
                const Real pivot = m[k][k] + 1e-9;
                if (pivot <= 0.0)
                    return false;
                for (Size i = k + 1; i < m.rows(); ++i)
                    for (Size j = k + 1; j <= i; ++j)
                        m[i][j] -= m[i][k] * m[j][k] / pivot;
            }
            return true;
        }

    }

    void LognormalTerms::readCorrelations(const LognormalBasketModel& model, bool toCorrelations) {
        const ShortList<CovarianceTable::Driver>& drivers = table.drivers;
        const Size count = drivers.size();
        const FuturesCorrelation* byExpiry = model.expiryCorrelation().get();
        if (count < 2 || (byExpiry == nullptr && used.size() == 1))
            return;
        table.correlations = Matrix(count, count, 1.0);
        if (toCorrelations) {
            expiryCorrelations = table.correlations;
            expiryDerivatives = Matrix(count, count, 0.0);
        }
        for (Size p = 0; p < count; ++p) {
            for (Size q = 0; q < p; ++q) {
                FuturesCorrelation::Value value = {1.0, 0.0};
                if (byExpiry != nullptr && drivers[p].level != none && drivers[q].level != none) {
                    const auto [first, second] =
                        std::minmax(prices[levels[drivers[p].level].price].expiry,
                                    prices[levels[drivers[q].level].price].expiry);
                    if (first != second)
                        value = byExpiry->between(first, second,
                                                  std::fabs(drivers[p].expiry - drivers[q].expiry));
                    QL_REQUIRE(std::fabs(value.correlation) <= 1.0 + 1e-12,
                               "the correlation of " << first << " and " << second << " ("
                                                     << value.correlation
                                                     << ") must be from -1 to 1");
                }
                table.correlations[p][q] = table.correlations[q][p] =
                    value.correlation *
                    model.correlation()[drivers[p].commodity][drivers[q].commodity];
                if (toCorrelations) {
                    expiryCorrelations[p][q] = expiryCorrelations[q][p] = value.correlation;
                    expiryDerivatives[p][q] = expiryDerivatives[q][p] = value.derivative;
                }
            }
        }
        // The product of two correlation matrices is one too, but a spot has no expiry.
        const auto spot =
            std::find_if(drivers.begin(), drivers.end(), [](const auto& x) { return x.isSpot(); });
        QL_REQUIRE(byExpiry == nullptr || spot == drivers.end() ||
                       isSemidefinite(table.correlations),
                   model.names()[spot->commodity]
                       << " cannot be so closely correlated with each of contracts that are so "
                          "little correlated with each other");
    }

    Real LognormalTerms::amountsAt(const ShortVector& at, ShortVector& amounts) const {
        Real rest = known;
        amounts.resize(terms.size() - firstRandom);
        for (Size i = 0; i < terms.size(); ++i) {
            const Term& term = terms[i];
            const Real forward = at[term.price], shift = prices[term.price].shift;
            const bool converted = term.exchangeRate != none;
            const Real value =
                term.weight * (forward + shift) * (converted ? at[term.exchangeRate] : 1.0);
            rest += (i < firstRandom || additive ? value : 0.0) -
                    (converted ? 0.0 : term.weight * shift);
            if (i >= firstRandom)
                amounts[i - firstRandom] = additive ? term.weight : value;
        }
        return rest;
    }

    void LognormalTerms::chain(const ShortVector& at,
                               const ShortVector& byAmount,
                               Real byRest,
                               ShortVector& byForward) const {
        for (Size i = 0; i < terms.size(); ++i) {
            const Term& term = terms[i];
            const Real byValue =
                term.weight * (i < firstRandom || additive ? byRest : byAmount[i - firstRandom]);
            byForward[term.price] +=
                byValue * (term.exchangeRate == none ? 1.0 : at[term.exchangeRate]);
            if (term.exchangeRate != none)
                byForward[term.exchangeRate] +=
                    byValue * (at[term.price] + prices[term.price].shift);
        }
    }

    SumMove LognormalTerms::move(const ShortVector& changes) const {
        SumMove result = {ShortVector(terms.size() - firstRandom, 0.0)};
        for (Size i = 0; i < terms.size(); ++i) {
            const Term& term = terms[i];
            const Real price = forwards[term.price] + prices[term.price].shift;
            const Real rate = term.exchangeRate == none ? 1.0 : forwards[term.exchangeRate],
                       rateChange = term.exchangeRate == none ? 0.0 : changes[term.exchangeRate];
            if (i < firstRandom || additive)
                result.constant += term.weight * (changes[term.price] * rate + price * rateChange);
            else
                result.amounts[i - firstRandom] = changes[term.price] / price + rateChange / rate;
        }
        return result;
    }

}
