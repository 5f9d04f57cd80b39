namespace Cica.Formats.Tests;

public class NamedAxisTests
{
    [Theory]
    [InlineData("2022-06-27,2022-06-28,2022-07-01", "", "Dates Date 2022-06-27")]
    [InlineData("X2022.06.27,X2022.06.28", "day", "Dates day 2022-06-27")]
    [InlineData("1970,1971,1972", "", "Numbers Year 1970")]
    [InlineData("400,410,420", "nm", "Numbers nm 400")]
    [InlineData("2001,2002,2101", "", "Names Column 2001")]
    [InlineData("03/04/2020,04/04/2020", "", "Names Column 03/04/2020")]
    [InlineData("JNJ,KO", "", "Names Column JNJ")]
    [InlineData("5,6,7", "", "none")]
    [InlineData("t1,t2,t3", "", "none")]
    [InlineData("0,2.5,5", "time", "none")]
    public void Labels_are_dates_numbers_names_or_a_mere_count(string labels, string heading, string expected)
    {
        var axis = NamedAxis.Of(labels.Split(','), heading, "Column");

        Assert.Equal(expected, axis is null ? "none" : $"{axis.Kind} {axis.Title} {axis.Places[0]}");
    }
}
