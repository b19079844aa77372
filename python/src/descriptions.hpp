/*! \file descriptions.hpp
    \brief the docstrings that several members share
*/

#ifndef ql_ext_python_src_descriptions_hpp
#define ql_ext_python_src_descriptions_hpp

namespace bindings::doc {

    constexpr auto npv = "The present value of the whole quantity, in the currency of the prices.";
    constexpr auto errorEstimate =
        "How far the NPV may be off, in its units; one standard error if it is simulated.";
    constexpr auto delta =
        "The derivative to the spot, as all forwards move in proportion; in the factor "
        "model and the swap engine, by the same amount. To hedge, use Risk.parallelDelta.";
    constexpr auto gamma = "The second derivative to the move of delta.";
    constexpr auto vega =
        "The derivative to all vols at once, per unit: a vol point is 0.01 of it.";
    constexpr auto theta =
        "The derivative to today's date, per year, with the forwards and vols fixed.";
    constexpr auto thetaPerDay = "Theta for the next calendar day.";
    constexpr auto rho =
        "The derivative to the continuous discount rate, per unit: a basis point is 0.0001 "
        "of it.";
    constexpr auto strikeSensitivity = "The derivative to the strike, along the smile.";
    constexpr auto commodity = "What the model and the trades' legs call the commodity.";
    constexpr auto names = "Those of the commodities, in their order.";
    constexpr auto forwardCurve = "Today's futures prices.";
    constexpr auto optionExpiry = "The option's last day.";
    constexpr auto samuelson = "How a contract's vol rises towards its expiry.";
    constexpr auto scale = "A contract's vol is this times the Samuelson shape.";
    constexpr auto speed = "The rate of mean reversion, per year.";
    constexpr auto jumps = "Their yearly rate, and the law of their size.";
    constexpr auto report = "How well the fit went.";
    constexpr auto rollDays =
        "An average leaves a contract so many pricing days before it expires.";
    constexpr auto fixings = "The days, weights and contracts of the prices that are averaged.";
    constexpr auto index = "The source of past fixings, or None.";
    constexpr auto gearing = "What the fixings' mean is multiplied by.";
    constexpr auto spread = "What is added to the mean after the gearing, in units of price.";
    constexpr auto legs = "The averages that are summed.";
    constexpr auto overMonth =
        "Over a calendar month, from 1 to 12. `quantity` is in units, not lots.";
    constexpr auto overPeriod =
        "From start to end, both included. `quantity` is in units, not lots.";
    constexpr auto newOption = "A new option, over the whole period.";

}

#endif
