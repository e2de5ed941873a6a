# The base in a namespace of its own, which enforces the restricted Pod Security profile.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: phyloweave
# Before 1.21, kubectl takes a folder only under `bases`.
bases:
  - ../../base
resources:
  - namespace.yaml
