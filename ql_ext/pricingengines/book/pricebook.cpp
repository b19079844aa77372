#include <ql_ext/pricingengines/book/pricebook.hpp>
#include <ql_ext/pricingengines/book/bookgroups.hpp>
#include <ql_ext/pricingengines/book/booksamples.hpp>
#include <ql_ext/utilities/pipeline.hpp>

namespace QuantLibExt {

    namespace detail {

        //! Works through ranges of a group's strikes. A range that a polynomial does not fit is
        //! halved.
        class BookPricer {
          public:
            BookPricer(const AverageOptionEngine& engine,
                       const BookSettings& settings,
                       BookResults& results)
            : engine_(engine), settings_(settings), results_(results),
              pipeline_(
                  settings.threads > 0 ? settings.threads :
                                         std::max(1U, std::thread::hardware_concurrency()),
                  run,
                  [this](Batch& batch) { finish(batch); },
                  settings.unlocked) {}

            void price(const std::vector<BookGroup>& groups) {
                done_ = results_.trades.size();
                for (const BookGroup& group : groups) {
                    done_ -= group.members.size();
                    plan(group, 0, group.strikeCount());
                }
                // Batches come back in order, so each round is the same on any number of threads.
                while (!waiting_.empty()) {
                    for (const Range& range : std::exchange(waiting_, {}))
                        submit(range);
                    pipeline_.submit(std::exchange(filling_, {}));
                    pipeline_.flush();
                }
            }

          private:
            //! Some of a group's distinct strikes.
            struct Range {
                const BookGroup* group;
                Size first, end;
                bool isInterpolated;
                //! A trade that shares its price with no other gets the very figures of its
                //! instrument.
                Real quantity() const {
                    const Size member = group->starts[first];
                    const Real own = group->members[member].quantity;
                    return group->starts[end] == member + 1 && own != 0.0 ? own : 1.0;
                }
                ChebyshevGrid grid() const {
                    return {group->strike(first), group->strike(end - 1)};
                }
            };
            //! One price: of the range's one strike, or of the next point of its grid.
            struct Job {
                Range range;
                std::unique_ptr<PricingTask> task;
                std::string fault;
            };
            struct Batch {
                std::vector<Job> jobs;
                Size fixings = 0;
            };

            // With four strikes for each point, all failed grids together cost at most half as much
            // again.
            void plan(const BookGroup& group, Size first, Size end) {
                waiting_.push_back({&group, first, end, end - first >= 4 * ChebyshevGrid::size});
            }

            void submit(const Range& range) {
                for (Size k = range.first; !range.isInterpolated && k < range.end; ++k)
                    submit({range.group, k, k + 1, false}, range.group->strike(k));
                if (!range.isInterpolated)
                    return;
                const ChebyshevGrid grid = range.grid();
                for (Size j = 0; j < ChebyshevGrid::size; ++j)
                    submit(range, grid.point(j));
            }

            template <class Step>
            static void attempt(Job& job, const Step& step) {
                try {
                    if (job.fault.empty())
                        step();
                } catch (const std::exception& error) {
                    job.fault = error.what();
                }
            }

            void submit(const Range& range, Real strike) {
                Job& job = filling_.jobs.emplace_back(Job{range, nullptr, {}});
                attempt(job, [&] {
                    Contract terms = range.group->contractAt(strike);
                    terms.quantity = range.quantity();
                    terms.shareOfTolerance =
                        range.isInterpolated ? StrikeInterpolation::shareOfTolerance : 1.0;
                    filling_.fixings += terms.open.size();
                    job.task = engine_.makeTask(std::move(terms));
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
                    BookSample& sample = samples_.emplace_back();
                    attempt(job, [&] {
                        OneAssetOption::results results;
                        job.task->report(results);
                        sample = BookSample(results, job.task->allowedError());
                    });
                    sample.fault = std::move(job.fault);
                    if (!job.range.isInterpolated)
                        takeAlone(job.range, sample);
                    else if (samples_.size() == ChebyshevGrid::size)
                        takeInterpolated(job.range);
                    else
                        continue;
                    samples_.clear();
                }
                if (settings_.progress)
                    settings_.progress(done_, results_.trades.size());
            }

            //! Gives the trades at one strike their results, and returns how many times the figures
            //! that is.
            Real assign(const BookGroup& group,
                        Size strike,
                        const BookSample::Figures& figures,
                        Real pricedQuantity,
                        const std::string& fault) {
                Real total = 0.0;
                for (Size m = group.starts[strike]; m < group.starts[strike + 1]; ++m, ++done_) {
                    const BookGroup::Member& member = group.members[m];
                    BookResults::Trade& trade = results_.trades[member.place] =
                        scaled(figures, member.quantity / pricedQuantity);
                    if (fault.empty() && trade.npv != Null<Real>())
                        total += member.quantity / pricedQuantity;
                    else
                        results_.faults[member.place] =
                            fault.empty() ? "the option's value is too large for a number" : fault;
                }
                return total;
            }

            void takeAlone(const Range& range, const BookSample& sample) {
                sample.addBuckets(assign(*range.group, range.first, sample.figures,
                                         range.quantity(), sample.fault),
                                  results_);
            }

            void takeInterpolated(const Range& range) {
                const BookGroup& group = *range.group;
                const ChebyshevGrid grid = range.grid();
                const StrikeInterpolation interpolation(grid, samples_);
                if (!interpolation.isPossible()) {
                    waiting_.push_back({&group, range.first, range.end, false});
                    return;
                }
                if (!interpolation.isAccurate()) {
                    plan(group, range.first, (range.first + range.end) / 2);
                    plan(group, (range.first + range.end) / 2, range.end);
                    return;
                }
                // The buckets are linear in the samples', so each sample's are added once.
                ChebyshevGrid::Values totals{};
                for (Size k = range.first; k < range.end; ++k) {
                    const ChebyshevGrid::Values weights = grid.weights(group.strike(k));
                    const auto figures = interpolation.at(weights);
                    if (!figures)
                        plan(group, k, k + 1);
                    const Real quantity = figures ? assign(group, k, *figures, 1.0, {}) : 0.0;
                    for (Size j = 0; j < totals.size(); ++j)
                        totals[j] += quantity * weights[j];
                }
                for (Size j = 0; j < totals.size(); ++j)
                    samples_[j].addBuckets(totals[j], results_);
            }

            const AverageOptionEngine& engine_;
            const BookSettings& settings_;
            BookResults& results_;
            Size done_ = 0;
            std::vector<Range> waiting_;
            Batch filling_;
            //! Those that have come back of the present range.
            std::vector<BookSample> samples_;
            Pipeline<Batch> pipeline_;
        };

    }

    BookResults priceBook(const AverageOptionEngine& engine,
                          const std::vector<BookTrade>& trades,
                          const BookSettings& settings) {
        QL_REQUIRE(settings.threads <= 4096,
                   "the number of threads (" << settings.threads << ") must be at most 4096");
        BookResults results;
        results.trades.resize(trades.size());
        const std::vector<detail::BookGroup> groups = detail::groupTrades(trades, results.faults);
        detail::BookPricer(engine, settings, results).price(groups);
        for (const auto& fault : results.faults)
            results.trades[fault.first] = detail::scaled({}, detail::notANumber);
        return results;
    }

}
