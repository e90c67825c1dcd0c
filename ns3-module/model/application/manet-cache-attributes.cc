// SPDX-License-Identifier: GPL-2.0-only

#include "manet-cache-attributes.h"

#include "manet-cache-engine.h"
#include "manet-cache.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/integer.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cctype>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <utility>

namespace ns3::manetcache
{

namespace
{

/// `cache.capacity` becomes `CacheCapacity`.
std::string
AttributeName(const std::string& key)
{
    std::string name;
    bool startsWord = true;
    for (const unsigned char letter : key)
    {
        if (std::isalnum(letter) != 0)
        {
            name += static_cast<char>(startsWord ? std::toupper(letter) : letter);
        }
        startsWord = std::isalnum(letter) == 0;
    }
    return name;
}

/// A value as it would be typed. A Time is seconds.
std::string
AsText(const AttributeValue& value)
{
    std::ostringstream text;
    text << std::setprecision(15);
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        text << time->Get().GetSeconds();
    }
    else if (const auto* real = dynamic_cast<const DoubleValue*>(&value))
    {
        text << real->Get();
    }
    else
    {
        text << value.SerializeToString(nullptr);
    }
    return text.str();
}

/// Takes a string, a number, a flag or a time, and lets Rust judge it.
class KeyChecker : public AttributeChecker
{
  public:
    explicit KeyChecker(const bridge::Key& key)
        : m_key(key.name),
          m_accepted(key.accepted)
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        if (dynamic_cast<const StringValue*>(&value) == nullptr &&
            dynamic_cast<const DoubleValue*>(&value) == nullptr &&
            dynamic_cast<const IntegerValue*>(&value) == nullptr &&
            dynamic_cast<const UintegerValue*>(&value) == nullptr &&
            dynamic_cast<const BooleanValue*>(&value) == nullptr &&
            dynamic_cast<const TimeValue*>(&value) == nullptr)
        {
            return false;
        }
        try
        {
            bridge::default_scenario()->set(m_key, AsText(value));
            return true;
        }
        catch (const rust::Error& error)
        {
            // ns-3 will say only that the value is invalid. It asks twice about a string.
            if (std::exchange(m_lastComplaint, error.what()) != error.what())
            {
                std::cerr << error.what() << '\n';
            }
            return false;
        }
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::StringValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return m_accepted;
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return destination.DeserializeFromString(AsText(source), this);
    }

  private:
    std::string m_key;
    std::string m_accepted;
    mutable std::string m_lastComplaint;
};

class KeyAccessor : public AttributeAccessor
{
  public:
    explicit KeyAccessor(const bridge::Key& key)
        : m_key(key.name)
    {
    }

    bool Set(ObjectBase* object, const AttributeValue& value) const override
    {
        static_cast<ManetCache*>(object)->Set(m_key, AsText(value));
        return true;
    }

    bool Get(const ObjectBase* object, AttributeValue& value) const override
    {
        return value.DeserializeFromString(static_cast<const ManetCache*>(object)->Get(m_key),
                                           nullptr);
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    std::string m_key;
};

} // namespace

TypeId
AddKeyAttributes(TypeId type)
{
    for (const auto& key : bridge::keys())
    {
        type.AddAttribute(AttributeName(std::string(key.name)),
                          std::string(key.help) + ". Takes " + std::string(key.accepted),
                          StringValue(std::string(key.default_value)),
                          Create<KeyAccessor>(key),
                          Create<KeyChecker>(key));
    }
    return type;
}

} // namespace ns3::manetcache
