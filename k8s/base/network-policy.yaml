# Nothing reaches a run's pods, and they reach only their broker and DNS.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: phyloweave-pods
  labels:
    app.kubernetes.io/name: phyloweave
    app.kubernetes.io/instance: phyloweave
    app.kubernetes.io/component: network
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: phyloweave
      app.kubernetes.io/instance: phyloweave
  policyTypes: [Ingress, Egress]
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/instance: phyloweave
              app.kubernetes.io/component: broker
      ports:
        - { protocol: TCP, port: 4222 }
    - ports:
        - { protocol: UDP, port: 53 }
        - { protocol: TCP, port: 53 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: phyloweave-broker
  labels:
    app.kubernetes.io/name: phyloweave
    app.kubernetes.io/instance: phyloweave
    app.kubernetes.io/component: network
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/instance: phyloweave
      app.kubernetes.io/component: broker
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: phyloweave
              app.kubernetes.io/instance: phyloweave
      ports:
        - { protocol: TCP, port: 4222 }
