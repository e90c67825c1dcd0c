// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_SCHEDULER_H
#define MANET_CACHE_SCHEDULER_H

#include "ns3/scheduler.h"

#include <array>
#include <vector>

namespace ns3::manetcache
{

/**
 * An event queue in the same order as ns-3's, kept in two heaps.
 *
 * Nearly all events are the radio's, microseconds ahead. They get a small heap of their own, so
 * that their cost does not grow with the timers that every node holds.
 */
class TwoHeapScheduler : public Scheduler
{
  public:
    static TypeId GetTypeId();
    TwoHeapScheduler();

    void Insert(const Event& event) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& event) override;

  private:
    /// The heap with the next event.
    std::size_t Next() const;

    std::array<std::vector<Event>, 2> m_heaps; //!< Soon, and later
    uint64_t m_now{0};
    uint64_t m_horizon;
};

} // namespace ns3::manetcache

#endif // MANET_CACHE_SCHEDULER_H
