#include <ql_ext/desk/reporting/charts.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>

namespace QuantLibExt::Desk {

    namespace {

        constexpr double width = 540.0, height = 300.0, left = 96.0, top = 10.0, bottom = 250.0;
        // Okabe and Ito's colours, which the colour-blind can tell apart.
        constexpr std::array<const char*, 7> colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                        "#e69f00", "#56b4e9", "#333"};

        // From values to pixels, with round ticks.
        class Axis {
          public:
            Axis(const std::vector<double>& values, double from, double to) : from_(from), to_(to) {
                const auto [least, most] = std::minmax_element(values.begin(), values.end());
                const double span = std::max({*most - *least, 1e-6 * std::fabs(*most), 1e-9}),
                             power = std::pow(10.0, std::floor(std::log10(span / 4.0)));
                step_ =
                    power * (span > 28.0 * power ?
                                 10.0 :
                                 (span > 12.0 * power ? 5.0 : (span > 6.0 * power ? 2.0 : 1.0)));
                low_ = step_ * std::floor(*least / step_);
                ticks_ = std::max(1, int(std::ceil((*most - low_) / step_)));
            }
            double operator()(double value) const {
                return from_ + (to_ - from_) * (value - low_) / (step_ * ticks_);
            }
            template <class Draw>
            std::string ticks(const Draw& draw) const {
                std::string svg;
                for (int i = 0; i <= ticks_; ++i)
                    svg += draw((*this)(low_ + i * step_),
                                formatted(low_ + i * step_,
                                          std::max(0, -int(std::floor(std::log10(step_) + 1e-9)))));
                return svg;
            }

          private:
            double from_, to_, low_, step_;
            int ticks_;
        };

        std::string
        label(double x, double y, const char* anchor, const std::string& text, int angle = 0) {
            return join("<text transform='translate(", x, " ", y, ") rotate(", angle,
                        ")' text-anchor='", anchor, "'>", escaped(text), "</text>");
        }

        std::string frame(const Axis& y, double right, const std::string& yLabel) {
            return join("<svg role='img' aria-label='", escaped(yLabel), "' viewBox='0 0 ", width,
                        " ", height, "'>") +
                   label(12.0, 0.5 * (top + bottom), "middle", yLabel, -90) +
                   y.ticks([&](double at, const std::string& text) {
                       return join("<path d='M", left, " ", at, "H", right, "' stroke='#ddd'/>") +
                              label(left - 6.0, at + 4.0, "end", text);
                   });
        }

    }

    std::string escaped(const std::string& text) {
        std::string result;
        for (const char c : text)
            result += std::string_view("&<>\"'").find(c) == std::string_view::npos ?
                          std::string(1, c) :
                          join("&#", int(c), ";");
        return result;
    }

    std::string formatted(double value, int decimals) {
        if (!std::isfinite(value))
            return "\u2013";
        std::string text = join(std::fixed, std::setprecision(decimals), std::fabs(value));
        for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3)
            text.insert(end - 3, ",");
        return (value < 0.0 && text.find_first_of("123456789") != std::string::npos ? "\u2212" :
                                                                                      "") +
               text;
    }

    std::string lineChart(const std::vector<Series>& all,
                          const std::string& xLabel,
                          const std::string& yLabel) {
        std::vector<double> xs, ys;
        for (const Series& series : all) {
            for (const Series::Points* points : {&series.line, &series.dots}) {
                for (const auto& [x, y] : *points) {
                    xs.push_back(x);
                    ys.push_back(y);
                }
            }
        }
        if (xs.empty())
            return "";
        constexpr double right = width - 100.0;
        const Axis x(xs, left, right), y(ys, bottom, top);
        std::string svg = frame(y, right, yLabel) +
                          label(0.5 * (left + right), height - 12.0, "middle", xLabel) +
                          x.ticks([](double at, const std::string& text) {
                              return label(at, bottom + 16.0, "middle", text);
                          });
        for (std::size_t s = 0; s < all.size(); ++s) {
            const char* colour = colours[s % colours.size()];
            svg += join("<polyline fill='none' stroke-width='1.6' stroke='", colour, "' points='");
            for (const auto& point : all[s].line)
                svg += join(x(point.first), ",", y(point.second), " ");
            svg += "'/>";
            for (const auto& point : all[s].dots)
                svg += join("<circle r='2.6' cx='", x(point.first), "' cy='", y(point.second),
                            "' fill='", colour, "'/>");
            const double row = top + 10.0 + 18.0 * double(s);
            svg += join("<path d='M", right + 8.0, " ", row - 4.0, "h12' stroke-width='3' stroke='",
                        colour, "'/>") +
                   label(right + 24.0, row, "start", all[s].name);
        }
        return svg + "</svg>";
    }

    std::string barChart(const std::vector<std::pair<std::string, double>>& bars,
                         const std::string& yLabel) {
        std::vector<double> values = {0.0};
        for (const auto& bar : bars)
            values.push_back(bar.second);
        const Axis y(values, bottom, top);
        const double pitch = (width - left) / double(std::max<std::size_t>(bars.size(), 1));
        std::string svg = frame(y, width, yLabel);
        for (std::size_t i = 0; i < bars.size(); ++i) {
            const double start = left + pitch * double(i), end = y(bars[i].second);
            svg += join("<rect x='", start + 0.15 * pitch, "' width='", 0.7 * pitch, "' y='",
                        std::min(end, y(0.0)), "' height='", std::fabs(end - y(0.0)), "' fill='",
                        colours[bars[i].second < 0.0 ? 1 : 0], "'/>");
            if (i % (1 + bars.size() / 18) == 0)
                svg += label(start + 0.5 * pitch + 4.0, bottom + 10.0, "end", bars[i].first, -35);
        }
        return svg + "</svg>";
    }

}
