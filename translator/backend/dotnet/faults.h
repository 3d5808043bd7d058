// Code that Dafny 4.11's C# compiler is known to get wrong.
#ifndef DJINN_BACKEND_DOTNET_FAULTS_H
#define DJINN_BACKEND_DOTNET_FAULTS_H

// Describes the first such thing in the program's export, or gives NULL. The plugin finds it, in
// dafny/plugin/reach.cs.
const char *dotnet_fault_in(const char *tree);

#endif
