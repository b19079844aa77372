#include <ql_ext/desk/day/explainer.hpp>
#include <ql_ext/desk/day/payments.hpp>
#include <ql_ext/desk/terms/fields.hpp>

namespace QuantLibExt::Desk {

    namespace {

        struct PaymentSum {
            Real amount = 0.0;
            std::string fault;
        };

        PaymentSum sumOf(const std::vector<Payment>& payments, const Date& since = Date()) {
            PaymentSum sum;
            for (const Payment& payment : payments) {
                if (payment.date != Date() && payment.date < since)
                    continue;
                if (!payment.fault.empty())
                    return {0.0, payment.fault};
                sum.amount += payment.amount;
            }
            return sum;
        }

        bool mayCostNothing(Trade::Type type) {
            return type == Trade::Swap || type == Trade::Future || type == Trade::Collar ||
                   type == Trade::ProducerCollar;
        }

        class Explainer {
          public:
            Explainer(Step& step, const MarkedBook& book, Size threads, Messages& messages)
            : step_(step), book_(book), threads_(threads), messages_(messages),
              start_(step.before.data.date), today_(step.after.data.date),
              days_(book.trades.size()) {}

            std::vector<TradeDay> operator()(const std::function<void()>& done) {
                {
                    const AsOf asOf(start_);
                    writeTickets();
                    for (const auto& [i, payments] : paymentsOf(
                             step_.before, held_, {PaymentRequest::Values, start_, threads_}))
                        values_[i] = sumOf(payments).amount;
                    restatePayments();
                }
                const AsOf asOf(today_);
                addPayments();
                revalue(Step::Time, &TradeDay::time, "time", done);
                revalue(Step::Prices, &TradeDay::prices, "prices", done);
                revalue(Step::Vols, &TradeDay::vols, "vols", done);
                revalue(Step::Rates, &TradeDay::rates, "rates", done);
                for (const auto& [i, price] : lastPrices_)
                    held_.at(i).lastPrice = price;
                revalue(Step::Fixings, &TradeDay::fixings, "fixings", done);
                for (Size i = 0; i < days_.size(); ++i) {
                    try {
                        if (days_[i].fault.empty())
                            finish(i);
                    } catch (const Error& error) {
                        days_[i].fault = faultOf(error);
                    }
                }
                return std::move(days_);
            }

          private:
            bool isNew(Size i) const { return book_.trades[i].tradeDate >= start_ + 1; }

            void warn(Size i, const std::string& text) {
                messages_.warn(placeOf(book_.source, book_.trades[i].line),
                               "trade " + inQuotes(book_.trades[i].id) + ": " + text);
            }

            void writeTickets() {
                Messages saidAlready;
                TicketWriter earlier(step_.before, book_.names, book_.source, saidAlready),
                    later(step_.after, book_.names, book_.source, saidAlready);
                for (Size i = 0; i < days_.size(); ++i) {
                    const Trade& trade = book_.trades[i];
                    TradeDay& day = days_[i];
                    day.fault = book_.after[i].row.fault;
                    if (day.fault.empty() && !isNew(i) && !book_.before[i].row.fault.empty())
                        day.fault = "in the previous market, " + book_.before[i].row.fault;
                    if (!day.fault.empty() || trade.tradeDate >= today_ + 1)
                        continue;
                    try {
                        const Ticket ticket = later(trade);
                        if (isNew(i))
                            day.cash = premiumOf(step_.after, ticket);
                        if (isNew(i) && !trade.premium && !mayCostNothing(trade.type))
                            warn(i, "it has no premium, so all its value counts as P&L: give one, "
                                    "or 0");
                        if (ticket.expiry == Date())
                            paying_[i] = ticket;
                        if (ticket.expiry != Date() && ticket.expiry < today_) {
                            addLastValue(i, earlier(trade), ticket.lastPrice);
                        } else if (!isNew(i)) {
                            held_[i] = earlier(trade);
                            if (ticket.isListed())
                                lastPrices_[i] = ticket.lastPrice;
                        }
                    } catch (const Error& error) {
                        day.fault = faultOf(error);
                    }
                }
            }

            //! On its last day, by the earlier market's curve.
            Real exerciseValue(const Ticket& swaption) const {
                Ticket swap = swaption;
                swap.product = Trade::Swap;
                swap.expiry = Date();
                swap.quantity = swaption.product == Trade::CallSwaption ? 1.0 : -1.0;
                const PaymentSum sum = sumOf(
                    paymentsOf(step_.before, {{0, swap}}, {PaymentRequest::Values, start_, 1})[0]);
                QL_REQUIRE(sum.fault.empty(), sum.fault);
                return swaption.quantity * std::max(sum.amount, 0.0) /
                       step_.before.rates->discount(swaption.expiry);
            }

            Real earlierPrice(const Ticket& listed) const {
                const auto& curve = step_.before.quoted[listed.leg.commodity].curve;
                return listed.lastPrice ? *listed.lastPrice :
                                          curve->price(listed.futureExpiry, true);
            }

            //! Of a listed trade or a swaption that has ended by the later date.
            void addLastValue(Size i, const Ticket& ticket, const std::optional<Real>& price) {
                const MarketState& before = step_.before;
                if (ticket.expiry < start_) {
                    if (price)
                        restateLastValue(i, ticket, *price);
                    return;
                }
                const Real assumed = ticket.isListed() ?
                                         finalAmount(before, ticket, earlierPrice(ticket)) :
                                         exerciseValue(ticket);
                if (!price && ticket.expiry > start_)
                    warn(i, join("it ended on ", io::iso_date(ticket.expiry),
                                 ", and its cash is from the curve of ", io::iso_date(start_),
                                 ": give a market of its last day"));
                const Real amount = price ? finalAmount(before, ticket, *price) : assumed;
                TradeDay& day = days_[i];
                day.cash += amount;
                if (!isNew(i)) {
                    day.time = assumed - book_.before[i].row.figures.npv;
                    day.fixings = amount - assumed;
                }
            }

            void restate(Size i, Real change) {
                days_[i].cash += change;
                days_[i].fixings += change;
            }

            void restateLastValue(Size i, const Ticket& ticket, Real price) {
                // After that, the earlier market has more likely dropped the price than awaits it.
                constexpr Date::serial_type longestDelay = 14;
                const Real amount = finalAmount(step_.before, ticket, price);
                if (ticket.lastPrice)
                    restate(i, amount - finalAmount(step_.before, ticket, *ticket.lastPrice));
                else if (start_ - ticket.expiry <= longestDelay)
                    warn(i, join("it ended on ", io::iso_date(ticket.expiry),
                                 ", and only now has its last price, which gives ", amount,
                                 ": an earlier P&L took its cash from the curve, and is not "
                                 "corrected here"));
            }

            //! What had been paid before the step is made good, where its fixings have changed.
            void restatePayments() {
                PaymentRequest request = {PaymentRequest::Paid, step_.firstRestated(), threads_};
                if (request.since == Date())
                    return;
                const auto paid = paymentsOf(step_.before, held_, request);
                request.past = step_.pastAfter(Step::Fixings);
                for (const auto& [i, payments] : paymentsOf(step_.before, held_, request)) {
                    const Date& dealt = book_.trades[i].tradeDate;
                    const PaymentSum was = sumOf(paid.at(i), dealt), is = sumOf(payments, dealt);
                    if (was.fault.empty() && is.fault.empty())
                        restate(i, is.amount - was.amount);
                }
            }

            void addPayments() {
                const auto past = [&](TicketLeg leg, bool mayShareSeries) {
                    leg.commodity = step_.earlierPlaces[leg.commodity];
                    return step_.fixings(leg, mayShareSeries);
                };
                for (const auto& [i, payments] : paymentsOf(
                         step_.after, paying_, {PaymentRequest::Paid, start_, threads_, past})) {
                    const PaymentSum sum = sumOf(payments, book_.trades[i].tradeDate);
                    days_[i].cash += sum.amount;
                    if (!sum.fault.empty()) {
                        days_[i].fault = "what it has paid is not known: " + sum.fault;
                        held_.erase(i);
                    }
                }
            }

            // Where a market between the two has no value, its cause joins the next one.
            void revalue(Step::Cause cause,
                         Real TradeDay::*effect,
                         const std::string& name,
                         const std::function<void()>& done) {
                std::set<CommodityPair> pairs;
                for (const auto& [i, ticket] : held_)
                    pairs.insert(ticket.commodities());
                const std::string joined =
                    "the effect of " + name + " is counted with the next cause's: ";
                std::map<Size, std::vector<Payment>> all;
                try {
                    all = paymentsOf(
                        step_.marketAfter(cause, pairs), held_,
                        {PaymentRequest::Values, start_, threads_, step_.pastAfter(cause)});
                } catch (const Error& error) {
                    messages_.warn(book_.source, joined + forUsers(error));
                }
                for (const auto& [i, payments] : all) {
                    const PaymentSum sum = sumOf(payments);
                    if (sum.fault.empty())
                        days_[i].*effect += sum.amount - std::exchange(values_[i], sum.amount);
                    else
                        warn(i, joined + sum.fault);
                }
                done();
            }

            Real priceMove(const TradeDay::Contract& contract) {
                const auto [move, isFirst] = priceMoves_.try_emplace(contract);
                if (isFirst)
                    move->second = step_.priceMove(contract.first, contract.second);
                return move->second;
            }

            Real volMove(const Block::Exposure& x) {
                const auto [move, isFirst] = volMoves_.try_emplace({x.commodity, x.future});
                if (isFirst)
                    move->second = step_.volMove(x.commodity, x.future);
                return move->second;
            }

            TradeDay::Contract earlierContract(const Block::Exposure& x) const {
                return {x.commodity,
                        step_.before.data.commodities[x.commodity].futures[x.future].expiry};
            }

            //! Of a commodity's futures, each weighted by the size of the trade's delta.
            Real meanMove(const TradeMark& mark, Size commodity) {
                Real sum = 0.0, weight = 0.0;
                for (const Block::Exposure& x : mark.exposures) {
                    if (x.commodity == commodity) {
                        sum += std::fabs(x.risk.delta) * priceMove(earlierContract(x));
                        weight += std::fabs(x.risk.delta);
                    }
                }
                return weight > 0.0 ? sum / weight : 0.0;
            }

            void predict(Size i) {
                const TradeMark& mark = book_.before[i];
                TradeDay& day = days_[i];
                for (const Block::Exposure& x : mark.exposures) {
                    day.byDelta += x.risk.delta * priceMove(earlierContract(x));
                    if (x.risk.vega != 0.0)
                        day.byVega += x.risk.vega * volMove(x);
                }
                // The gamma is to the first leg, so a spread's move is put in that leg's terms.
                Real move = meanMove(mark, mark.row.commodity);
                const TicketLeg &leg = held_.at(i).leg, other = held_.at(i).otherLeg.value_or(leg);
                if (other.commodity != leg.commodity && leg.gearing != 0.0)
                    move -= meanMove(mark, other.commodity) * other.gearing / leg.gearing;
                const auto given = [](Real greek) { return std::isnan(greek) ? 0.0 : greek; };
                day.byGamma = 0.5 * given(mark.row.figures.parallelGamma) * move * move;
                day.byTheta = given(mark.row.figures.theta) * Real(today_ - start_) / 365.0;
                day.predicted = day.byDelta + day.byGamma + day.byVega + day.byTheta;
            }

            //! By the mean of the two days' deltas. What that leaves is shared by size.
            void splitPrices(Size i) {
                TradeDay& day = days_[i];
                std::map<TradeDay::Contract, Real> deltas;
                for (const Block::Exposure& x : book_.before[i].exposures)
                    deltas[earlierContract(x)] += 0.5 * x.risk.delta;
                for (const Block::Exposure& x : book_.after[i].exposures)
                    deltas[{step_.earlierPlaces[x.commodity],
                            step_.after.data.commodities[x.commodity].futures[x.future].expiry}] +=
                        0.5 * x.risk.delta;
                Real rest = day.prices, size = 0.0;
                for (const auto& [contract, delta] : deltas) {
                    if (const Real part = delta * priceMove(contract); part != 0.0) {
                        day.contracts[contract] = part;
                        rest -= part;
                        size += std::fabs(part);
                    }
                }
                for (auto& [contract, part] : day.contracts)
                    part += rest * std::fabs(part) / size;
                if (day.contracts.empty() && rest != 0.0) {
                    const Size c = book_.after[i].row.commodity;
                    day.contracts[{step_.earlierPlaces[c],
                                   step_.after.data.commodities[c].futures.front().expiry}] = rest;
                }
            }

            void finish(Size i) {
                TradeDay& day = days_[i];
                day.pnl = book_.after[i].row.figures.npv + day.cash;
                if (isNew(i)) {
                    day.newTrades = day.pnl;
                    return;
                }
                day.pnl -= book_.before[i].row.figures.npv;
                day.unexplained =
                    day.pnl - day.time - day.prices - day.vols - day.rates - day.fixings;
                // What has ended has no Greeks any more.
                if (held_.count(i) > 0) {
                    predict(i);
                    splitPrices(i);
                }
            }

            Step& step_;
            const MarkedBook& book_;
            Size threads_;
            Messages& messages_;
            Date start_, today_;
            std::vector<TradeDay> days_;
            //! The trades to revalue, in the earlier market's terms; the averages, in the later's.
            Tickets held_, paying_;
            //! The later market's, for the listed trades among those to revalue.
            std::map<Size, std::optional<Real>> lastPrices_;
            //! With what they have paid, in the last market of the chain that priced them.
            std::map<Size, Real> values_;
            std::map<TradeDay::Contract, Real> priceMoves_;
            std::map<std::pair<Size, Size>, Real> volMoves_;
        };

    }

    std::vector<TradeDay> explainStep(Step& step,
                                      const MarkedBook& book,
                                      Size threads,
                                      Messages& messages,
                                      const std::function<void()>& done) {
        return Explainer(step, book, threads, messages)(done);
    }

}
