using System.Reflection;

namespace Cica.Benchmarks;

/// <summary>Marks a public static method without parameters as the suite of this name.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class SuiteAttribute(string name) : Attribute
{
    public string Name => name;

    public static IEnumerable<(string Name, Action Run)> Find() =>
        from type in typeof(SuiteAttribute).Assembly.GetTypes()
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static)
        from suite in method.GetCustomAttributes<SuiteAttribute>()
        orderby suite.Name
        select (suite.Name, method.CreateDelegate<Action>());
}
