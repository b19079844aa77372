#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <ql_ext/pricingengines/book/bookgroups.hpp>
#include <ql_ext/pricingengines/book/risktable.hpp>
#include <ql_ext/pricingengines/contract/task.hpp>
#include <ql_ext/utilities/pipeline.hpp>
#include <ql_ext/pricingengines/book/parity.hpp>
#include <utility>

namespace QuantLibExt {

    namespace {

        // A grid's points are priced to this share of the tolerance. Interpolation can triple their
        // errors.
        constexpr Real shareOfGridPoints = 0.2;

        // The sizes of grids: between two kinks, and at most.
        constexpr Size fewPoints = 8, manyPoints = detail::ChebyshevGrid::mostPoints;

        // A larger grid follows smaller ones that failed, and so must save more.
        bool isWorthAGrid(Size strikes, Size points) {
            return strikes >= points * (1 + points / fewPoints);
        }

        BookResults::Trade figuresOf(const Risk& risk, Real multiple) {
            const auto times = [](const std::optional<Real>& figure, Real factor) {
                return figure && std::isfinite(*figure * factor) ? *figure * factor :
                                                                   Real(Null<Real>());
            };
            return {times(risk.npv, multiple),
                    times(risk.errorEstimate, std::fabs(multiple)),
                    times(risk.delta, multiple),
                    times(risk.gamma, multiple),
                    times(risk.vega, multiple),
                    times(risk.theta, multiple),
                    times(risk.thetaPerDay, multiple),
                    times(risk.rho, multiple),
                    times(risk.strikeSensitivity, multiple),
                    times(risk.parallelDelta, multiple),
                    times(risk.parallelGamma, multiple)};
        }

        std::string messageOf(const std::exception_ptr& fault) {
            try {
                std::rethrow_exception(fault);
            } catch (const std::exception& error) {
                return error.what();
            }
        }

    }

    //! Works through ranges of a group's strikes. They are cut at their kinks, and one that a
    //! polynomial does not fit gets more points, or is halved.
    class detail::BookPricer {
      public:
        BookPricer(const AverageOptionEngine& engine,
                   const std::vector<BookTrade>& trades,
                   const BookSettings& settings)
        : engine_(engine), settings_(settings), groups_(groupTrades(trades, results_.errors)),
          pipeline_(
              settings.threads > 0 ? settings.threads :
                                     std::max(1U, std::thread::hardware_concurrency()),
              run,
              [this](Batch& batch) { finish(batch); },
              settings.unlocked) {
            results_.trades.resize(trades.size());
            tables_->sources.resize(trades.size());
            tables_->tables.resize(groups_.size());
        }

        BookResults price() && {
            done_ = results_.trades.size();
            for (const BookGroup& group : groups_)
                done_ -= group.members.size();
            for (Size calls = 0; calls < groups_.size(); calls += 2)
                begin(whole(calls));
            priceWaiting();
            for (Size calls = 0; calls < groups_.size(); calls += 2)
                planPuts(whole(calls), whole(calls + 1));
            priceWaiting();

            for (const auto& [place, error] : results_.errors) {
                results_.faults[place] = messageOf(error);
                results_.trades[place] = figuresOf(Risk::unknown(), 1.0);
                tables_->sources[place].errorEstimate.reset();
            }
            if (hasPriced_)
                results_.buckets = bucketsOf(results_.priced);
            results_.total = results_.errors.empty() ? results_.priced : Risk::unknown();
            results_.risks.tables_ = tables_;
            return std::move(results_);
        }

      private:
        //! Some of a group's distinct strikes.
        struct Range {
            const BookGroup* group;
            RiskTable* table;
            Size first, end;
            //! Of its grid; zero if each strike is priced.
            Size points = 0;

            Range part(Size from, Size to) const { return {group, table, from, to}; }
            //! A trade that shares its price with no other gets the very figures of its instrument.
            Real quantity() const {
                const Size member = group->starts[first];
                const Real own = group->members[member].quantity;
                return group->starts[end] == member + 1 && own != 0.0 ? own : 1.0;
            }
            ChebyshevGrid grid() const {
                return {group->strike(first), group->strike(end - 1), points};
            }
        };
        //! One price: of the range's one strike, or of the next point of its grid.
        struct Job {
            Range range;
            std::unique_ptr<Task> task;
            std::exception_ptr fault;
        };
        struct Batch {
            std::vector<Job> jobs;
            Size fixings = 0;
        };

        //! A grid whose rows are in its group's table.
        struct Fit {
            ChebyshevGrid grid;
            Size firstRow;
            Real allowedError;
        };

        Range whole(Size group) {
            return {&groups_[group], &tables_->tables[group], 0, groups_[group].strikeCount()};
        }

        // Batches come back in order, so each round is the same on any number of threads.
        void priceWaiting() {
            while (!waiting_.empty()) {
                for (const Range& range : std::exchange(waiting_, {}))
                    submit(range);
                pipeline_.submit(std::exchange(filling_, {}));
                pipeline_.flush();
            }
        }

        //! Takes from the calls' grids what they give.
        void planPuts(const Range& calls, const Range& puts) {
            Size first = 0;
            if (fits_.count(calls.group) > 0 && isWorthAGrid(puts.end, manyPoints)) {
                const Parity parity(engine_, *calls.group);
                for (const auto& [lowest, fit] : fits_[calls.group]) {
                    const Real beyond =
                        std::nextafter(fit.grid.point(fit.grid.size() - 1), infinity);
                    const Range within =
                        puts.part(puts.group->placeOf(lowest), puts.group->placeOf(beyond));
                    const Fit own = {fit.grid, puts.table->size(), fit.allowedError};
                    for (Size j = 0; j < fit.grid.size(); ++j) {
                        const Risk call = calls.table->risk({fit.firstRow + j});
                        puts.table->append(
                            parity.put(call, fit.grid.point(j)).value_or(Risk::unknown()));
                    }
                    if (interpolate(within, own)) {
                        begin(puts.part(first, within.first));
                        first = within.end;
                    }
                }
            }
            begin(puts.part(first, puts.end));
        }

        void begin(const Range& range) {
            Job probe = {range, nullptr, {}};
            std::vector<Real> kinks;
            if (isWorthAGrid(range.end - range.first, manyPoints))
                attempt(probe, [&] {
                    kinks =
                        taskFor(engine_, range.group->contractAt(range.group->strike(range.first)))
                            ->kinks();
                });
            if (!cutAt(std::move(kinks), range))
                plan(range, manyPoints);
        }

        void plan(Range range, Size points) {
            range.points = isWorthAGrid(range.end - range.first, points) ? points : 0;
            waiting_.push_back(range);
        }

        void submit(const Range& range) {
            if (range.points > 0) {
                const ChebyshevGrid grid = range.grid();
                for (Size j = 0; j < grid.size(); ++j)
                    submit(range, grid.point(j));
            } else {
                for (Size k = range.first; k < range.end; ++k)
                    submit(range.part(k, k + 1), range.group->strike(k));
            }
        }

        template <class Step>
        static void attempt(Job& job, const Step& step) {
            try {
                if (!job.fault)
                    step();
            } catch (const std::exception&) {
                job.fault = std::current_exception();
            }
        }

        void submit(const Range& range, Real strike) {
            Job& job = filling_.jobs.emplace_back(Job{range, nullptr, {}});
            attempt(job, [&] {
                const BookGroup& group = *range.group;
                Contract terms = group.contractAt(strike);
                terms.quantity = range.quantity();
                terms.shareOfTolerance = range.points > 0 ? shareOfGridPoints : 1.0;
                for (Size m = group.starts[range.first]; m < group.starts[range.first + 1]; ++m)
                    terms.largestMultiple =
                        std::max(terms.largestMultiple,
                                 std::fabs(group.members[m].quantity / terms.quantity));
                filling_.fixings += terms.open.size();
                job.task = taskFor(engine_, std::move(terms));
            });
            // Enough work that the threads seldom meet, and little enough to share it evenly.
            if (filling_.fixings >= 250 || filling_.jobs.size() >= 32)
                pipeline_.submit(std::exchange(filling_, {}));
        }

        static void run(Batch& batch) {
            for (Job& job : batch.jobs)
                attempt(job, [&] { job.task->run(); });
        }

        void finish(Batch& batch) {
            for (Job& job : batch.jobs) {
                Findings findings = {};
                attempt(job, [&] { findings = job.task->findings(); });
                job.range.table->append(findings.risk);
                if (job.range.points == 0) {
                    takeAlone(job);
                    continue;
                }
                allowedErrors_.push_back(findings.allowedError / shareOfGridPoints);
                if (allowedErrors_.size() == job.range.points) {
                    takeGrid(job.range,
                             *std::min_element(allowedErrors_.begin(), allowedErrors_.end()));
                    allowedErrors_.clear();
                }
            }
            if (settings_.progress)
                settings_.progress(done_, results_.trades.size());
        }

        //! Gives the trades at one strike their results, and returns how many times the Greeks that
        //! is.
        Real assign(const Range& strike,
                    const Risk& greeks,
                    BookTables::Source source,
                    const std::exception_ptr& fault = {}) {
            const BookGroup& group = *strike.group;
            const Real pricedQuantity = source.grid == nullptr ? strike.quantity() : 1.0;
            Real total = 0.0;
            for (Size m = group.starts[strike.first]; m < group.starts[strike.end]; ++m, ++done_) {
                const BookGroup::Member& member = group.members[m];
                source.multiple = member.quantity / pricedQuantity;
                const BookResults::Trade& trade = results_.trades[member.place] =
                    figuresOf(greeks, source.multiple);
                if (fault || trade.npv == Null<Real>()) {
                    results_.errors[member.place] =
                        fault ? fault :
                                std::make_exception_ptr(Error(
                                    "", 0, "", "the option's value is too large for a number"));
                    continue;
                }
                source.errorEstimate =
                    greeks.errorEstimate ? std::optional(trade.errorEstimate) : std::nullopt;
                tables_->sources[member.place] = source;
                totalError_ += source.errorEstimate.value_or(notANumber);
                total += source.multiple;
                hasPriced_ = true;
            }
            return total;
        }

        void addToTotal(const Risk& risk, Real multiple) {
            results_.priced.add(risk, multiple);
            results_.priced.errorEstimate =
                std::isnan(totalError_) ? std::nullopt : std::optional(totalError_);
        }

        void takeAlone(const Job& job) {
            const RiskTable& table = *job.range.table;
            const Risk risk = table.risk({table.size() - 1});
            const Real multiple = assign(job.range, risk, {&table, table.size() - 1}, job.fault);
            if (!job.fault)
                addToTotal(risk, multiple);
        }

        // The allowed error is zero if a point has a fault, or the engine no tolerance.
        void takeGrid(const Range& range, Real allowedError) {
            const Fit fit = {range.grid(), range.table->size() - range.points, allowedError};
            if (interpolate(range, fit))
                fits_[range.group].emplace(fit.grid.point(0), fit);
            else if (allowedError <= 0.0)
                plan(range, 0);
            else
                refine(range);
        }

        //! Returns false, and plans nothing, if the range has no kink.
        bool cutAt(std::vector<Real> kinks, const Range& range) {
            // The Greeks next to a kink are differences across it, and so fit neither side.
            constexpr Real margin = 1e-4;
            std::sort(kinks.begin(), kinks.end());
            Size first = range.first;
            const auto planUpTo = [&](Real strike, Size points) {
                const Size end = std::clamp(range.group->placeOf(strike), first, range.end);
                plan(range.part(first, end), points);
                first = end;
            };
            for (const Real kink : kinks) {
                const Real below = kink - margin * std::fabs(kink),
                           above = kink + margin * std::fabs(kink);
                if (above > range.group->strike(range.first) &&
                    below < range.group->strike(range.end - 1)) {
                    planUpTo(below, fewPoints);
                    planUpTo(above, 0);
                }
            }
            if (first == range.first)
                return false;
            planUpTo(infinity, fewPoints);
            return true;
        }

        void refine(const Range& range) {
            const Size more = range.points + fewPoints, middle = (range.first + range.end) / 2;
            if (more <= manyPoints && isWorthAGrid(range.end - range.first, more)) {
                plan(range, more);
                return;
            }
            plan(range.part(range.first, middle), range.points);
            plan(range.part(middle, range.end), range.points);
        }

        // Unless the grid has converged, it drops its rows and returns false. A strike whose error
        // would be beyond the tolerance, or a hundredth of its value, is priced alone.
        bool interpolate(const Range& range, const Fit& fit) {
            const Size firstRow = fit.firstRow;
            const Real allowedError = fit.allowedError,
                       ownError = range.table->interpolationError(fit.grid, firstRow);
            // A single price's Greeks have about three digits fewer than its tolerance, and at
            // least four.
            const Real reach = std::max(std::fabs(fit.grid.point(0)),
                                        std::fabs(fit.grid.point(fit.grid.size() - 1)));
            const bool converges =
                allowedError > 0.0 && ownError <= 0.4 * allowedError &&
                range.table->riskConverges(fit.grid, firstRow,
                                           std::min(1e-4, 1e3 * allowedError / reach));
            if (!converges) {
                range.table->shrinkTo(firstRow);
                return false;
            }
            const ChebyshevGrid& grid = tables_->grids.emplace_back(fit.grid);
            RiskTable::Blend total = {firstRow, grid.size(), {}};
            for (Size k = range.first; k < range.end; ++k) {
                const Real strike = range.group->strike(k);
                const RiskTable::Blend blend = {firstRow, grid.size(), grid.weights(strike)};
                Risk greeks = range.table->greeks(blend);
                const Real error = greeks.errorEstimate.value_or(infinity) + ownError;
                if (error > std::min(allowedError, 0.01 * std::fabs(greeks.npv.value_or(0.0)))) {
                    plan(range.part(k, k + 1), 0);
                    continue;
                }
                greeks.errorEstimate = error;
                addMultiple(
                    total.weights,
                    assign(range.part(k, k + 1), greeks, {range.table, firstRow, &grid, strike}),
                    blend.weights);
            }
            addToTotal(range.table->risk(total), 1.0);
            return true;
        }

        const AverageOptionEngine& engine_;
        const BookSettings& settings_;
        BookResults results_;
        std::vector<BookGroup> groups_;
        std::shared_ptr<BookTables> tables_ = std::make_shared<BookTables>();
        Size done_ = 0;
        bool hasPriced_ = false;
        Real totalError_ = 0.0;
        std::vector<Range> waiting_;
        //! The grids that were priced and have converged, by group and lowest strike.
        std::map<const BookGroup*, std::map<Real, Fit>> fits_;
        Batch filling_;
        //! Of the present grid's points that have come back.
        std::vector<Real> allowedErrors_;
        Pipeline<Batch> pipeline_;
    };

    Size TradeRisks::size() const {
        return tables_ ? tables_->sources.size() : 0;
    }

    Risk TradeRisks::operator[](Size trade) const {
        QL_REQUIRE(trade < size(),
                   "there is no trade at place " << trade << " of a book of " << size());
        const detail::BookTables::Source& source = tables_->sources[trade];
        if (source.table == nullptr)
            return source.errorEstimate ? Risk() : Risk::unknown();
        Risk risk = source.multiple * source.table->risk(source.blend());
        risk.errorEstimate = source.errorEstimate;
        return risk;
    }

    BookResults priceBook(const AverageOptionEngine& engine,
                          const std::vector<BookTrade>& trades,
                          const BookSettings& settings) {
        QL_REQUIRE(settings.threads <= 4096,
                   "the number of threads (" << settings.threads << ") must be at most 4096");
        return detail::BookPricer(engine, trades, settings).price();
    }

}
