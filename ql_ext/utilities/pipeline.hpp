/*! \file pipeline.hpp
    \brief work on many threads, with results in the order of the input
*/

#ifndef ql_ext_utilities_pipeline_hpp
#define ql_ext_utilities_pipeline_hpp

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace QuantLibExt::detail {

    /*! The calling thread submits batches and gets them back in order. Helpers do the work in
        between, and so does the caller whenever it is far enough ahead. `work` must not throw. */
    template <class Batch>
    class Pipeline {
      public:
        using Step = std::function<void(Batch&)>;

        //! If not empty, it is called around the caller's own work and waiting.
        using Wrapper = std::function<void(const std::function<void()>&)>;

        Pipeline(std::size_t threads, Step work, Step finish, Wrapper wrapper)
        : capacity_(8 * threads - 7), work_(std::move(work)), finish_(std::move(finish)),
          wrapper_(std::move(wrapper)) {
            try {
                while (helpers_.size() + 1 < threads)
                    helpers_.emplace_back([this] { help(); });
            } catch (const std::system_error&) {
                // Fewer threads give the same result.
                capacity_ = 8 * helpers_.size() + 1;
            }
        }
        Pipeline(const Pipeline&) = delete;
        Pipeline& operator=(const Pipeline&) = delete;
        ~Pipeline() {
            {
                const std::scoped_lock lock(mutex_);
                closing_ = true;
            }
            changed_.notify_all();
            for (std::thread& helper : helpers_)
                helper.join();
        }

        void submit(Batch batch) {
            std::unique_lock<std::mutex> lock(mutex_);
            slots_.push_back(std::make_unique<Slot>(Slot{std::move(batch), false}));
            waiting_.push_back(slots_.back().get());
            changed_.notify_one();
            drainBelow(capacity_, lock);
        }

        //! Returns when every batch has been finished.
        void flush() {
            std::unique_lock<std::mutex> lock(mutex_);
            drainBelow(1, lock);
        }

      private:
        struct Slot {
            Batch batch;
            bool done;
        };

        void runOne(std::unique_lock<std::mutex>& lock) {
            Slot* slot = waiting_.front();
            waiting_.pop_front();
            lock.unlock();
            work_(slot->batch);
            lock.lock();
            slot->done = true;
        }

        void help() {
            std::unique_lock<std::mutex> lock(mutex_);
            while (true) {
                changed_.wait(lock, [this] { return closing_ || !waiting_.empty(); });
                if (closing_)
                    return;
                runOne(lock);
                completed_.notify_one();
            }
        }

        void workOrWait() {
            std::unique_lock<std::mutex> lock(mutex_);
            if (!waiting_.empty())
                runOne(lock);
            else
                completed_.wait(lock, [this] { return slots_.front()->done; });
        }

        void drainBelow(std::size_t limit, std::unique_lock<std::mutex>& lock) {
            while (!slots_.empty() && (slots_.front()->done || slots_.size() >= limit)) {
                if (slots_.front()->done) {
                    std::unique_ptr<Slot> slot = std::move(slots_.front());
                    slots_.pop_front();
                    lock.unlock();
                    finish_(slot->batch);
                    slot.reset();
                    lock.lock();
                } else {
                    lock.unlock();
                    if (wrapper_)
                        wrapper_([this] { workOrWait(); });
                    else
                        workOrWait();
                    lock.lock();
                }
            }
        }

        std::size_t capacity_;
        Step work_, finish_;
        Wrapper wrapper_;
        std::mutex mutex_;
        std::condition_variable changed_, completed_;
        std::deque<std::unique_ptr<Slot>> slots_;
        std::deque<Slot*> waiting_;
        bool closing_ = false;
        std::vector<std::thread> helpers_;
    };

}

#endif
