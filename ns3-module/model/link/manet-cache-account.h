// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ACCOUNT_H
#define MANET_CACHE_ACCOUNT_H

#include "ns3/packet.h"

#include <cstdint>

namespace ns3::manetcache
{

/// What a frame's air time is charged to. Rust gives each message one, and knows what it means.
using Account = uint8_t;

/// Of a frame that carries no message of ours, and of every frame if nothing is metered.
constexpr Account NO_ACCOUNT = 0;

/// Marks the packet with a tag, which goes with it through IP and the MAC but not on the air.
void SetAccount(const Packet& packet, Account account);

Account AccountOf(const Packet& packet);

/// Whether packet tags of this type hold an account.
bool IsAccountTag(TypeId type);

} // namespace ns3::manetcache

#endif // MANET_CACHE_ACCOUNT_H
