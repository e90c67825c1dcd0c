// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-scheduler.h"

#include "ns3/nstime.h"

#include <algorithm>

namespace ns3::manetcache
{

NS_OBJECT_ENSURE_REGISTERED(TwoHeapScheduler);

namespace
{

constexpr auto IS_LATER = [](const Scheduler::Event& a, const Scheduler::Event& b) {
    return b.key < a.key;
};

} // namespace

TypeId
TwoHeapScheduler::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::manetcache::TwoHeapScheduler")
                                  .SetParent<Scheduler>()
                                  .SetGroupName("ManetCache")
                                  .AddConstructor<TwoHeapScheduler>();
    return tid;
}

TwoHeapScheduler::TwoHeapScheduler()
    : m_horizon(MilliSeconds(20).GetTimeStep())
{
}

void
TwoHeapScheduler::Insert(const Event& event)
{
    auto& heap = m_heaps[event.key.m_ts - m_now < m_horizon ? 0 : 1];
    heap.push_back(event);
    std::push_heap(heap.begin(), heap.end(), IS_LATER);
}

bool
TwoHeapScheduler::IsEmpty() const
{
    return m_heaps[0].empty() && m_heaps[1].empty();
}

Scheduler::Event
TwoHeapScheduler::PeekNext() const
{
    return m_heaps[Next()].front();
}

Scheduler::Event
TwoHeapScheduler::RemoveNext()
{
    auto& heap = m_heaps[Next()];
    std::pop_heap(heap.begin(), heap.end(), IS_LATER);
    const Event next = heap.back();
    heap.pop_back();
    m_now = next.key.m_ts;
    return next;
}

void
TwoHeapScheduler::Remove(const Event& event)
{
    // Rare: ns-3's models cancel events and leave them queued.
    for (auto& heap : m_heaps)
    {
        const auto found = std::find_if(heap.begin(), heap.end(), [&](const Event& queued) {
            return queued.key.m_uid == event.key.m_uid;
        });
        if (found != heap.end())
        {
            heap.erase(found);
            std::make_heap(heap.begin(), heap.end(), IS_LATER);
            return;
        }
    }
}

std::size_t
TwoHeapScheduler::Next() const
{
    const auto& [soon, later] = m_heaps;
    return soon.empty() || (!later.empty() && later.front().key < soon.front().key) ? 1 : 0;
}

} // namespace ns3::manetcache
