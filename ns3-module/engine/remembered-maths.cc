// SPDX-License-Identifier: GPL-2.0-only

// For each reception ns-3 converts the same few powers to and from decibels, and works out the
// same few error rates. In the engine these functions stand before the C library's, and remember
// its recent answers. So every value is that library's own, to the last bit.

#include <array>
#include <cstdint>
#include <cstring>
#include <dlfcn.h>

namespace
{

template <typename... Arguments>
class Remembered
{
  public:
    double Call(const char* name, Arguments... arguments)
    {
        const Key key{Bits(arguments)...};
        uint64_t hash = 0;
        for (const uint64_t bits : key)
        {
            hash = (hash ^ bits ^ bits >> 32) * GOLDEN_RATIO;
        }
        Slot& slot = m_slots[hash >> (64 - SLOT_BITS)];
        if (!slot.isFilled || slot.key.front() != key.front() || slot.key.back() != key.back())
        {
            if (m_function == nullptr)
            {
                m_function = reinterpret_cast<Function>(dlsym(RTLD_NEXT, name));
            }
            slot = {key, m_function(arguments...), true};
        }
        return slot.answer;
    }

  private:
    static_assert(sizeof...(Arguments) <= 2, "only the first and the last are compared");
    using Key = std::array<uint64_t, sizeof...(Arguments)>;
    using Function = double (*)(Arguments...);

    struct Slot
    {
        Key key;
        double answer;
        bool isFilled;
    };

    static constexpr int SLOT_BITS = 8;
    static constexpr uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15;

    static uint64_t Bits(double number)
    {
        uint64_t bits = 0;
        std::memcpy(&bits, &number, sizeof bits);
        return bits;
    }

    Function m_function{nullptr};
    std::array<Slot, 1U << SLOT_BITS> m_slots{};
};

} // namespace

extern "C" double
pow(double base, double exponent) noexcept
{
    // The chance that a frame survives, where no bit can fail. Its length would crowd the slots.
    if (base == 1)
    {
        return 1;
    }
    static thread_local Remembered<double, double> answers;
    return answers.Call("pow", base, exponent);
}

extern "C" double
exp(double number) noexcept
{
    static thread_local Remembered<double> answers;
    return answers.Call("exp", number);
}

extern "C" double
log2(double number) noexcept
{
    static thread_local Remembered<double> answers;
    return answers.Call("log2", number);
}

extern "C" double
log10(double number) noexcept
{
    static thread_local Remembered<double> answers;
    return answers.Call("log10", number);
}
