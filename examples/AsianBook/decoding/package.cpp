#include "package.hpp"
#include "../limits.hpp"
#include <ql/errors.hpp>
#include <expat.h>
#include <zip.h>
#include <array>
#include <charconv>
#include <filesystem>

namespace book {

    namespace {

        std::string_view localName(std::string_view name) {
            return name.substr(name.find(':') + 1);
        }

        [[noreturn]] void failToUnpack(bool isOutOfMemory) {
            if (isOutOfMemory)
                throw std::bad_alloc();
            QL_FAIL(unreadableWorkbook);
        }

        [[noreturn]] void failToUnpack(const zip_error_t* error) {
            failToUnpack(zip_error_code_zip(error) == ZIP_ER_MEMORY);
        }

        // A target is a URL, which writes a space as %20.
        std::string unescaped(std::string_view url) {
            std::string path;
            for (std::size_t i = 0; i < url.size(); ++i) {
                unsigned char byte = 0;
                const char* digits = url.data() + i + 1;
                const bool isEscape =
                    url[i] == '%' && i + 2 < url.size() &&
                    std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
                path += isEscape ? char(byte) : url[i];
                i += isEscape ? 2 : 0;
            }
            return path;
        }

        class XmlReader {
          public:
            XmlReader(const Package::Opening& opening, const Package::Closing& closing)
            : opening_(opening), closing_(closing) {
                if (!parser_)
                    throw std::bad_alloc();
                XML_SetUserData(parser_.get(), this);
                XML_SetElementHandler(parser_.get(), onStart, onEnd);
                XML_SetCharacterDataHandler(parser_.get(), onText);
            }

            //! An empty piece is the end.
            void feed(const char* piece, int size) {
                const XML_Status status = XML_Parse(parser_.get(), piece, size, size == 0 ? 1 : 0);
                if (failure_)
                    std::rethrow_exception(failure_);
                if (status != XML_STATUS_OK)
                    failToUnpack(XML_GetErrorCode(parser_.get()) == XML_ERROR_NO_MEMORY);
            }

          private:
            // An exception must not pass through a library in C.
            template <class Function>
            static void guarded(void* data, const Function& function) {
                XmlReader& self = *static_cast<XmlReader*>(data);
                try {
                    if (!self.failure_)
                        function(self);
                } catch (...) {
                    self.failure_ = std::current_exception();
                }
            }
            static void onStart(void* data, const char* name, const char** attributes) {
                guarded(data, [&](XmlReader& self) {
                    QL_REQUIRE(++self.depth_ < 100, unreadableWorkbook);
                    self.text_.clear();
                    self.opening_({localName(name), attributes});
                });
            }
            static void onEnd(void* data, const char* name) {
                guarded(data, [&](XmlReader& self) {
                    --self.depth_;
                    if (self.closing_)
                        self.closing_(localName(name), self.text_);
                    self.text_.clear();
                });
            }
            static void onText(void* data, const char* text, int size) {
                guarded(data, [&](XmlReader& self) { self.text_.append(text, std::size_t(size)); });
            }

            const Package::Opening& opening_;
            const Package::Closing& closing_;
            std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_ = {
                XML_ParserCreate(nullptr), XML_ParserFree};
            std::string text_;
            int depth_ = 0;
            std::exception_ptr failure_;
        };

    }

    std::string_view Tag::operator[](std::string_view attribute) const {
        for (const char** pair = attributes; *pair != nullptr; pair += 2)
            if (localName(pair[0]) == attribute)
                return pair[1];
        return "";
    }

    bool Tag::isTrue(std::string_view attribute) const {
        const std::string_view value = (*this)[attribute];
        return value == "1" || value == "true";
    }

    Package::Package(const std::string& bytes) : archive_(nullptr, zip_discard) {
        zip_error_t error;
        zip_error_init(&error);
        zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
        if (source != nullptr)
            archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
        if (!archive_) {
            zip_source_free(source);
            failToUnpack(&error);
        }
    }

    std::vector<Package::Link> Package::links(const std::string& part) {
        const std::filesystem::path path = "/" + part, folder = path.parent_path();
        const auto partAt = [&folder](const std::string& target) {
            return (folder / target).lexically_normal().relative_path().generic_string();
        };
        std::vector<Link> found;
        read(partAt("_rels/" + path.filename().string() + ".rels"), [&](const Tag& tag) {
            if (tag.name != "Relationship")
                return;
            // Most programs store a part under its escaped name, and some do not.
            std::string target = partAt(std::string(tag["Target"]));
            if (zip_name_locate(archive_.get(), target.c_str(), ZIP_FL_NOCASE) < 0)
                target = unescaped(target);
            const std::string_view type = tag["Type"];
            found.push_back(
                {std::string(tag["Id"]), std::string(type.substr(type.rfind('/') + 1)), target});
        });
        return found;
    }

    void Package::read(const std::string& part, const Opening& opening, const Closing& closing) {
        const zip_int64_t index = zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE);
        if (index < 0)
            return;
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
            zip_fopen_index(archive_.get(), zip_uint64_t(index), 0), zip_fclose);
        if (!file)
            failToUnpack(zip_get_error(archive_.get()));
        XmlReader reader(opening, closing);
        std::array<char, 65536> buffer{};
        for (zip_int64_t count = 1; count > 0;) {
            count = zip_fread(file.get(), buffer.data(), buffer.size());
            if (count < 0)
                failToUnpack(zip_file_get_error(file.get()));
            charge(std::size_t(count));
            reader.feed(buffer.data(), int(count));
        }
    }

    void Package::charge(std::size_t bytes) {
        unpacked_ += bytes;
        QL_REQUIRE(unpacked_ <= 4 * maxFileBytes,
                   "unpacked, the workbook is larger than the limit of "
                       << 4 * maxFileBytes / 1000000 << " MB: save it as CSV");
    }

}
