#include <ql_ext/calibration/mappedengine.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>
#include <ql_ext/pricingengines/contract/task.hpp>

namespace QuantLibExt::detail {

    namespace {

        class MappedTask : public Task {
          public:
            MappedTask(std::unique_ptr<Task> inner, std::shared_ptr<const RiskMap> map)
            : inner_(std::move(inner)), map_(std::move(map)) {}

            std::vector<Real> kinks() const override { return inner_->kinks(); }

          private:
            void compute() override { inner_->run(); }
            Findings collect() const override {
                Findings findings = inner_->findings();
                findings.risk = (*map_)(std::move(findings.risk));
                return findings;
            }
            std::unique_ptr<Task> inner_;
            std::shared_ptr<const RiskMap> map_;
        };

        class MappedEngine : public AverageOptionEngine {
          public:
            MappedEngine(ext::shared_ptr<AverageOptionEngine> inner,
                         RiskMap map,
                         std::function<void(Contract&)> prepare)
            : inner_(std::move(inner)), map_(std::make_shared<RiskMap>(std::move(map))),
              prepare_(std::move(prepare)) {
                registerWith(inner_);
            }

          private:
            std::unique_ptr<Task> makeTask(Contract&& terms) const override {
                if (prepare_)
                    prepare_(terms);
                return std::make_unique<MappedTask>(taskFor(*inner_, std::move(terms)), map_);
            }
            ext::shared_ptr<AverageOptionEngine> inner_;
            std::shared_ptr<const RiskMap> map_;
            std::function<void(Contract&)> prepare_;
        };

    }

    ext::shared_ptr<AverageOptionEngine> mappedEngine(ext::shared_ptr<AverageOptionEngine> engine,
                                                      RiskMap map,
                                                      std::function<void(Contract&)> prepare) {
        return ext::make_shared<MappedEngine>(std::move(engine), std::move(map),
                                              std::move(prepare));
    }

}
