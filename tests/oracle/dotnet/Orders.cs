// The benchmark's orders, as XmlSerializer reads them.
using System.Xml;
using System.Xml.Serialization;

[XmlRoot("orders")]
public class Orders
{
    static readonly XmlSerializer Serializer = new(typeof(Orders));

    [XmlElement("order")] public List<Order> Items;

    public static Orders Read(string text) => (Orders)Serializer.Deserialize(XmlReader.Create(new StringReader(text)));

    public int Write()
    {
        var text = new StringWriter();
        using (var writer = XmlWriter.Create(text)) Serializer.Serialize(writer, this);
        return text.ToString().Length;
    }
}

public class Order
{
    [XmlAttribute("id")] public int Id;
    [XmlAttribute("currency")] public string Currency;
    [XmlElement("customer")] public int Customer;
    [XmlElement("total")] public double Total;
    [XmlElement("paid")] public bool Paid;
    [XmlElement("line")] public List<OrderLine> Lines;
}

public class OrderLine
{
    [XmlAttribute("sku")] public string Sku;
    [XmlElement("quantity")] public int Quantity;
}
