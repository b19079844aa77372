#include <ql_ext/instruments/risk.hpp>
#include <ql/errors.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt {

    namespace {

        void addTo(std::optional<Real>& total, const std::optional<Real>& part, Real multiple) {
            if (total && part)
                *total += multiple * *part;
            else
                total.reset();
        }

        template <class Filter>
        std::vector<Real> valuesOf(const Risk& risk, Risk::Kind kind, const Filter& isWanted) {
            QL_REQUIRE(risk.has(kind), "this kind of risk is unavailable: it needs "
                                       "RiskLevel::Buckets, and an engine that gives it");
            std::vector<Real> result;
            for (const Risk::Entry& entry : risk.entries)
                if (entry.kind == kind && isWanted(entry))
                    result.push_back(entry.value);
            return result;
        }

    }

    bool Risk::Entry::hasInputOf(const Entry& other) const {
        return kind == other.kind && quote == other.quote && factor == other.factor &&
               date == other.date && commodity == other.commodity &&
               otherCommodity == other.otherCommodity;
    }

    Size
    detail::placeAmong(std::vector<Risk::Entry>& entries, const Risk::Entry& entry, Size likely) {
        for (Size place = likely; place < entries.size(); ++place)
            if (entries[place].hasInputOf(entry))
                return place;
        for (Size place = 0; place < likely; ++place)
            if (entries[place].hasInputOf(entry))
                return place;
        entries.emplace_back(entry).value = 0.0;
        return entries.size() - 1;
    }

    Risk Risk::unknown() {
        Risk result;
        for (const auto figure : detail::signedFigures)
            (result.*figure).reset();
        result.errorEstimate.reset();
        result.unavailable.set();
        return result;
    }

    std::vector<Real> Risk::values(Kind kind) const {
        return valuesOf(*this, kind, [](const Entry&) { return true; });
    }

    std::vector<Real> Risk::values(Kind kind, const std::string& name) const {
        return valuesOf(*this, kind, [&](const Entry& entry) { return entry.commodity == name; });
    }

    Risk& Risk::add(const Risk& other, Real multiple) {
        for (const auto figure : detail::signedFigures)
            addTo(this->*figure, other.*figure, multiple);
        addTo(errorEstimate, other.errorEstimate, std::fabs(multiple));
        if (commodity.empty())
            commodity = other.commodity;
        else if (!other.commodity.empty() && other.commodity != commodity)
            delta = gamma = parallelDelta = parallelGamma = std::nullopt;

        if ((other.unavailable & ~unavailable).any()) {
            unavailable |= other.unavailable;
            const auto isLost = [this](const Entry& entry) { return !has(entry.kind); };
            entries.erase(std::remove_if(entries.begin(), entries.end(), isLost), entries.end());
        }
        // One model's entries come in one order, so each is mostly found right after the last.
        const bool wasEmpty = entries.empty();
        Size likely = 0;
        for (const Entry& entry : other.entries) {
            if (!has(entry.kind))
                continue;
            if (wasEmpty) {
                entries.emplace_back(entry).value *= multiple;
                continue;
            }
            const Size place = detail::placeAmong(entries, entry, likely);
            entries[place].value += multiple * entry.value;
            likely = place + 1;
        }
        return *this;
    }

    Risk& Risk::operator*=(Real multiple) {
        for (const auto figure : detail::signedFigures)
            if (std::optional<Real>& own = this->*figure)
                *own *= multiple;
        if (errorEstimate)
            *errorEstimate *= std::fabs(multiple);
        for (Entry& entry : entries)
            entry.value *= multiple;
        return *this;
    }

}
