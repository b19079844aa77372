#include "outputfile.hpp"
#include "decoding/inputfiles.hpp"
#include <cstring>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace book {

    namespace {

        namespace fs = std::filesystem;

        bool isStream(const std::string& path) {
            std::error_code ignored;
            return fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
        }

        // Where a link leads.
        fs::path resolved(const std::string& path) {
            std::error_code ignored;
            return fs::weakly_canonical(fs::absolute(path, ignored), ignored);
        }

        // /dev/stdout is a link to /proc/self/fd/1, and that to the file which the shell opened.
        std::optional<int> descriptorAt(fs::path path) {
            std::error_code ignored;
            for (int links = 0; links < 40 && !path.empty(); ++links) {
                const fs::path folder = resolved(fs::absolute(path, ignored).parent_path());
                const std::string name = path.filename();
                if (folder.filename() == "fd" &&
                    isAmong(std::next(folder.begin())->string(), {"dev", "proc"}) &&
                    !name.empty() && name.size() < 9 &&
                    std::all_of(name.begin(), name.end(), isDigit))
                    return std::stoi(name);
                if (!fs::is_symlink(path, ignored))
                    break;
                path = folder / fs::read_symlink(path, ignored);
            }
            return {};
        }

        bool isOpenAs(int descriptor, const std::string& path) {
            struct stat open {
            }, named{};
            return fstat(descriptor, &open) == 0 && stat(path.c_str(), &named) == 0 &&
                   S_ISREG(open.st_mode) && open.st_dev == named.st_dev &&
                   open.st_ino == named.st_ino;
        }

        // A file that the shell opened is written from where the shell stands in it.
        std::FILE* openStream(const std::string& path) {
            const std::optional<int> descriptor = descriptorAt(path);
            if (!descriptor || !isOpenAs(*descriptor, path))
                return std::fopen(path.c_str(), "a");
            if (*descriptor == STDOUT_FILENO)
                return stdout;
            const int copy = dup(*descriptor);
            return copy < 0 ? nullptr : fdopen(copy, "w");
        }

    }

    OutputFile::OutputFile(std::string flag, std::string path)
    : flag_(std::move(flag)), path_(std::move(path)) {}

    OutputFile::~OutputFile() {
        if (file_ != nullptr && file_ != stdout)
            std::fclose(file_);
        if (!temporary_.empty())
            std::remove(temporary_.c_str());
    }

    void OutputFile::fail() const {
        const int cause = errno;
        QL_FAIL((path_.empty() ? "the output" : flag_ + ": " + path_)
                << " cannot be written: " << std::strerror(cause));
    }

    void OutputFile::open() {
        if (path_.empty() || isStream(path_) || descriptorAt(path_)) {
            file_ = path_.empty() ? stdout : openStream(path_);
            require(file_ != nullptr);
            return;
        }
        target_ = resolved(path_);
        std::string name = target_ + ".XXXXXX";
        const int descriptor = mkstemp(name.data());
        if (descriptor < 0)
            fail();
        temporary_ = name;
        const mode_t mask = umask(0);
        umask(mask);
        struct stat old {};
        fchmod(descriptor, stat(target_.c_str(), &old) == 0 ? old.st_mode & 0777U : 0666U & ~mask);
        file_ = fdopen(descriptor, "w");
        require(file_ != nullptr);
    }

    void OutputFile::write(std::string_view text) {
        if (file_ == nullptr)
            open();
        require(std::fwrite(text.data(), 1, text.size(), file_) == text.size());
    }

    void OutputFile::close() {
        require(std::fflush(file_) == 0 && (temporary_.empty() || fsync(fileno(file_)) == 0));
        if (file_ != stdout)
            require(std::fclose(std::exchange(file_, nullptr)) == 0);
    }

    void OutputFile::commit() {
        require(temporary_.empty() || std::rename(temporary_.c_str(), target_.c_str()) == 0);
        temporary_.clear();
    }

    void checkOutputs(const Arguments& arguments) {
        const Flags flags(arguments);
        const bool hasOutputFile = !flags.text("output").empty();
        std::vector<std::string> taken;
        for (const Arguments::Entry& entry : arguments.entries)
            if (takesTable(entry.flag) ||
                std::count(inputFlags.begin(), inputFlags.end(), entry.flag) > 0)
                taken.push_back(InputPath(entry.text).file);
        for (const std::string& input : taken)
            QL_REQUIRE(hasOutputFile || !isOpenAs(STDOUT_FILENO, input),
                       "standard output goes to the input " << input);
        const std::size_t inputs = taken.size();
        std::error_code ignored;
        for (const std::string& name : outputFlags) {
            const std::string path = flags.text(name), flag = "--" + name;
            QL_REQUIRE(!fs::is_directory(path, ignored),
                       flag << ": " << path << " is a folder, and cannot be written");
            if (path.empty() || isStream(path))
                continue;
            const bool isDescriptor = descriptorAt(path).has_value();
            for (std::size_t i = 0; i < taken.size(); ++i) {
                const std::string& other = taken[i];
                // One output may follow another down a descriptor.
                if (other.empty() ||
                    (isDescriptor && i >= inputs && descriptorAt(other) == descriptorAt(path)))
                    continue;
                QL_REQUIRE(resolved(other) != resolved(path) &&
                               !fs::equivalent(other, path, ignored),
                           flag << " would overwrite " << other);
            }
            QL_REQUIRE(hasOutputFile || descriptorAt(path) == STDOUT_FILENO ||
                           !isOpenAs(STDOUT_FILENO, path),
                       flag << " would overwrite the prices, which also go to " << path);
            const bool isWritable = access(path.c_str(), W_OK) == 0;
            QL_REQUIRE(isDescriptor ? isWritable :
                                      access(resolved(path).parent_path().c_str(), W_OK) == 0 &&
                                          (isWritable || !fs::exists(path, ignored)),
                       flag << ": " << path << " cannot be written");
            taken.push_back(path);
        }
    }

}
