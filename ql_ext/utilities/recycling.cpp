#include <ql_ext/utilities/recycling.hpp>
#include <array>
#include <new>

// The address sanitizer sees only the bytes that were asked for, and none of a block on the shelf.
// Without it, its macros do nothing.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size)
#define ASAN_UNPOISON_MEMORY_REGION(address, size)
#endif

namespace QuantLibExt::detail {

    namespace {

        // Room for the fixings of a month of three legs.
        constexpr std::size_t blockSize = 512;

        // It has no destructor, so that blocks may still come back while a thread ends.
        struct Shelf {
            std::array<void*, 128> blocks;
            std::size_t count, room;
            bool isOpened;
        };
        thread_local Shelf shelf = {};

        struct ShelfKeeper {
            ShelfKeeper() { shelf.room = shelf.blocks.size(); }
            ShelfKeeper(const ShelfKeeper&) = delete;
            ShelfKeeper& operator=(const ShelfKeeper&) = delete;
            ~ShelfKeeper() {
                shelf.room = 0;
                while (shelf.count > 0)
                    ::operator delete(shelf.blocks[--shelf.count]);
            }
        };

        void* newBlock() {
            if (!shelf.isOpened) {
                shelf.isOpened = true;
                thread_local const ShelfKeeper keeper;
            }
            void* block = ::operator new(blockSize);
            ASAN_POISON_MEMORY_REGION(block, blockSize);
            return block;
        }

    }

    void* takeBlock(std::size_t bytes) {
        if (bytes > blockSize)
            return ::operator new(bytes);
        Shelf& own = shelf;
        void* block = own.count > 0 ? own.blocks[--own.count] : newBlock();
        ASAN_UNPOISON_MEMORY_REGION(block, bytes);
        return block;
    }

    void giveBack(void* block, std::size_t bytes) noexcept {
        Shelf& own = shelf;
        if (bytes <= blockSize && own.count < own.room) {
            ASAN_POISON_MEMORY_REGION(block, blockSize);
            own.blocks[own.count++] = block;
        } else {
            ::operator delete(block);
        }
    }

}
