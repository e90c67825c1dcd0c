// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-policy.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(ManetCachePolicy);

TypeId
ManetCachePolicy::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::ManetCachePolicy").SetParent<Object>().SetGroupName("ManetCache");
    return tid;
}

bool
ManetCachePolicy::Admit(uint32_t /*item*/, uint32_t /*bytes*/)
{
    return true;
}

void
ManetCachePolicy::NotifyRequest(uint32_t /*item*/)
{
}

void
ManetCachePolicy::NotifyUse(uint32_t /*item*/)
{
}

void
ManetCachePolicy::NotifyStore(uint32_t /*item*/, uint32_t /*bytes*/)
{
}

void
ManetCachePolicy::NotifyEvict(uint32_t /*item*/)
{
}

} // namespace ns3
