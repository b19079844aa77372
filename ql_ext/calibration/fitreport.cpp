#include <ql_ext/calibration/reporting.hpp>
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace QuantLibExt {

    namespace {

        // Vols are quoted to a hundredth of a point, so no fit knows them better.
        constexpr Real precision = 1e-4;

        template <class T>
        void list(std::ostream& out, const char* title, const std::vector<T>& items) {
            for (Size i = 0; i < items.size(); ++i) {
                out << (i == 0 ? title : ", ");
                if constexpr (std::is_same_v<T, Size>)
                    out << items[i] + 1;
                else
                    out << items[i];
            }
            out << (items.empty() ? "" : "\n");
        }

    }

    std::ostream& operator<<(std::ostream& out, const FitReport& report) {
        std::ostringstream text;
        text << std::fixed << std::setprecision(2) << report.errors.size() << " quotes, "
             << 100.0 * report.rootMeanSquare << " vol points off (root mean square), "
             << 100.0 * report.worst << " at worst; "
             << (report.converged ? "converged\n" : "NOT CONVERGED\n");
        list(text, "quotes that stand out, counted from 1: ", report.outliers);
        list(text, "on a bound: ", report.onBound);
        list(text, "undetermined: ", report.undetermined);
        if (report.timingError)
            text << "off the covariance: early options " << 100.0 * *report.timingError << "%\n";
        if (report.spreadError)
            text << "off the covariance: calendar spreads " << 100.0 * *report.spreadError << "%\n";
        for (const std::string& note : report.notes)
            text << note << "\n";
        for (const std::string& warning : report.warnings)
            text << "WARNING: " << warning << "\n";
        return out << text.str();
    }

    FitReport detail::reportOn(Vector errors, const Vector& weights, bool converged) {
        FitReport report;
        report.converged = converged;
        Vector sizes;
        for (Size i = 0; i < errors.size(); ++i)
            if (weights.empty() || weights[i] > 0.0)
                sizes.push_back(std::fabs(errors[i]));
        if (!sizes.empty()) {
            std::sort(sizes.begin(), sizes.end());
            report.rootMeanSquare = std::sqrt(dot(sizes, sizes) / Real(sizes.size()));
            report.worst = sizes.back();
            // Ten times the median is nearly seven deviations of a normal error. A smile's wings
            // are often further off than that, but seldom by two vol points.
            for (Size i = 0; i < errors.size(); ++i)
                if (std::fabs(errors[i]) > std::max(0.02, 10.0 * sizes[sizes.size() / 2]))
                    report.outliers.push_back(i);
        }
        report.errors = std::move(errors);
        return report;
    }

    void detail::reportParameters(FitReport& report,
                                  const std::vector<std::string>& names,
                                  const Vector& x,
                                  const Box& box,
                                  const SparseJacobian& jacobian) {
        const Vector perError = uncertainties(jacobian, report.errors.size(), box);
        for (Size p = 0; p < names.size(); ++p) {
            if (box.lower[p] == box.upper[p])
                continue;
            if (std::min(x[p] - box.lower[p], box.upper[p] - x[p]) < 1e-3)
                report.onBound.push_back(names[p]);
            if (perError[p] * std::max(precision, report.rootMeanSquare) > 1.0)
                report.undetermined.push_back(names[p]);
        }
    }

}
