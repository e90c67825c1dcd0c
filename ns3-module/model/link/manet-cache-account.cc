// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-account.h"

#include "ns3/tag.h"

namespace ns3::manetcache
{

namespace
{

class AccountTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::manetcache::AccountTag")
                                      .SetParent<Tag>()
                                      .SetGroupName("ManetCache")
                                      .AddConstructor<AccountTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(account);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU8(account);
    }

    void Deserialize(TagBuffer buffer) override
    {
        account = buffer.ReadU8();
    }

    void Print(std::ostream& out) const override
    {
        out << "account=" << static_cast<uint32_t>(account);
    }

    Account account{NO_ACCOUNT};
};

} // namespace

void
SetAccount(const Packet& packet, Account account)
{
    if (account != NO_ACCOUNT)
    {
        AccountTag tag;
        tag.account = account;
        packet.AddPacketTag(tag);
    }
}

Account
AccountOf(const Packet& packet)
{
    AccountTag tag;
    packet.PeekPacketTag(tag);
    return tag.account;
}

bool
IsAccountTag(TypeId type)
{
    return type == AccountTag::GetTypeId();
}

} // namespace ns3::manetcache
