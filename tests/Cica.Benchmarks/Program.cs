using Cica.Benchmarks;

// Each suite prints a Markdown table. Peers run in turn with cica, in the same run, on the same threads.
(string Name, Action Run)[] suites =
[
    ("kernels", KernelSuite.Run),
    ("workloads", WorkloadSuites.Workloads),
    ("grid", WorkloadSuites.Grid),
    ("large", WorkloadSuites.Large),
    ("report", WorkloadSuites.Report),
    ("loading", WorkloadSuites.Loading),
    ("silos", SiloSuite.Run),
    ("recovery", RecoverySuite.Run),
    ("ica", IcaSuite.Run),
    ("tensor", TensorSuites.Sweeps),
    ("tensor-table", TensorSuites.Table),
    ("multiview", MultiviewSuite.Run),
    ("states", StatesSuite.Run),
    .. SuiteAttribute.Find(),
];

if (args.Length == 0 || args.Except(suites.Select(suite => suite.Name)).Any())
{
    Console.Error.WriteLine($"Name one or more suites: {string.Join(", ", suites.Select(suite => suite.Name))}.");
    return 2;
}

foreach (string name in args)
{
    Console.WriteLine($"\n## {name}");
    suites.Single(suite => suite.Name == name).Run();
}

return 0;
